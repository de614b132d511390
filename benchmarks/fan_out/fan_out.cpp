#include "benchmarks/fan_out/fan_out.hpp"

#include <fmt/core.h>

#include <ctime>
#include <stdexcept>

#include "benchmarks/fan_out/client_text.hpp"
#include "stack/security/token_issuer.hpp"

namespace mcptt::bench {
namespace {

Address server_address() { return Address::parse("192.0.2.1:5060").value(); }

Duration cpu_time() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return std::chrono::seconds(now.tv_sec) + std::chrono::nanoseconds(now.tv_nsec);
}

config::Settings server_settings() {
  config::Settings settings{.domain = "mcptt.example.org", .psi = PublicIdentity::parse(psi).value()};
  settings.auth.hs256_secret = "a secret for the benchmark";
  settings.sip.listen = {{Protocol::udp, server_address()}};
  settings.media.addresses = {server_address().host};
  return settings;
}

// Those that begin with `start`, of which there must be `count`.
Datagrams expect(const Datagrams& sent, std::string_view start, std::size_t count) {
  Datagrams found;
  for (const auto& datagram : sent) {
    if (datagram.text.starts_with(start)) found.push_back(datagram);
  }
  if (found.size() != count)
    throw std::runtime_error(fmt::format("the server sent {} of {}, not {}", found.size(), start, count));
  return found;
}

void add_responses(Datagrams& responses, const Datagrams& requests, std::string_view status) {
  for (const auto& request : requests) responses.push_back(response_to(request, status));
}

}  // namespace

FanOut::FanOut(unsigned targets)
    : targets_(targets), store_(db::open_store("sqlite::memory:").value()), inline_store_(*store_, loop_) {
  node_ = server::Node::start(server_settings(), {loop_, {}, inline_store_, *this}, {}).value();
  for (unsigned user = 0; user <= targets; ++user) {
    policy::Profile profile{.id = McpttId::parse(user_uri(user)).value()};
    using enum policy::Permission;
    for (const auto permission : {private_call, private_call_participation, first_to_answer_call})
      profile.grant(permission);
    node_->put(profile);
    const auto token =
        security::issue_hs256(*node_->settings().auth.hs256_secret, profile.id, loop_.clock().wall() + 1h);
    expect(serve({log_on(user, token)}), "SIP/2.0 200", 1);
  }
}

Duration FanOut::call() {
  spent_ = 0s;
  auto invites = expect(serve({first_to_answer_invite(++calls_, targets_)}), "INVITE", targets_);
  Datagrams ringing;
  add_responses(ringing, invites, "180 Ringing");
  expect(serve(ringing), "SIP/2.0 183", 1);

  const auto after_answer = serve({answer_to(invites.back())});
  invites.pop_back();
  const auto success = expect(after_answer, "SIP/2.0 200", 1).front();
  Datagrams ending{in_dialog(success, "ACK", 1)};
  add_responses(ending, expect(after_answer, "CANCEL", targets_ - 1), "200 OK");
  add_responses(ending, invites, "487 Request Terminated");
  expect(serve(ending), "ACK", targets_ - 1);

  const auto bye = expect(serve({in_dialog(success, "BYE", 2)}), "BYE", 1).front();
  serve({response_to(bye, "200 OK")}, 40s);
  if (node_->table_sizes() != server::TableSizes{})
    throw std::runtime_error("the call left something behind");
  return spent_;
}

Datagrams FanOut::serve(const Datagrams& arriving, Duration wait) {
  const Address server = server_address();
  const Duration before = cpu_time();
  auto sent = loop_.exchange(server, arriving, wait);
  spent_ += cpu_time() - before;
  return sent;
}

}  // namespace mcptt::bench
