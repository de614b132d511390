#include "tests/system/server.hpp"

#include <stdexcept>

#include "stack/security/token_issuer.hpp"
#include "tests/system/outcome.hpp"

namespace mcptt::test {

Address address(std::string_view text) { return Address::parse(text).value(); }

std::vector<std::string> CapturedLog::with(std::string_view text) const {
  std::vector<std::string> found;
  for (const auto& line : lines_) {
    if (line.find(text) != std::string::npos) found.push_back(line);
  }
  return found;
}

Server::Server(Network& network)
    : network_(network),
      loop_(network.add_host()),
      media_worker_(network.add_host()),
      store_(must(db::open_store("sqlite::memory:"))),
      inline_store_(*store_, loop_) {
  settings.domain = "mcptt.example.org";
  settings.psi = PublicIdentity::parse(psi).value();
  settings.auth.hs256_secret = "a secret for the simulation";
  settings.admin.token = "admin-token";
  settings.media.port_groups = 8;
  settings.sip.listen.clear();
  settings.media.addresses.clear();
  for (const auto* text : {"192.0.2.1:5060", "[2001:db8::1]:5060"}) {
    settings.sip.listen.push_back({Protocol::udp, address(text)});
    settings.sip.listen.push_back({Protocol::tcp, address(text)});
    settings.media.addresses.push_back(address(text).host);
  }
}

void Server::put_behind_core() {
  settings.ims = {{Subnet::parse("192.0.2.128/25").value()}, NextHop::parse("sip:192.0.2.200;transport=udp")};
}

void Server::start(db::AsyncStore* store) {
  stop();
  server::Node::Surroundings surroundings{
      loop_, {&media_worker_}, store != nullptr ? *store : inline_store_, log_};
  while (surroundings.media_workers.size() < settings.media.workers.value_or(1))
    surroundings.media_workers.push_back(&network_.add_host());
  auto stored = must(server::load_stored_state(*store_, log_));
  if (settings.security) {
    surroundings.key_source = key_source;
    surroundings.key_workers = {&network_.add_host()};
    stored.start = must(store_->count_start());
  }
  node_ = must(server::Node::start(settings, surroundings, std::move(stored)));
  if (settings.security) network_.settle();
}

void Server::stop() {
  if (!node_) return;
  network_.settle();
  network_.drop_if([](const Packet&) { return true; });
  node_.reset();
  network_.drop_if({});
  network_.settle();
}

void Server::provision(const ProfileDocument& profile) {
  const db::Change change = db::PutProfile{id_of(profile.name), profile.xml()};
  must(store_->apply({&change, 1}));
  if (node_) node_->put(must(policy::parse_profile(profile.xml())));
}

void Server::configure_service(std::string_view on_network) {
  const auto xml = service_config_xml(std::string(on_network) + always_configured);
  const db::Change change = db::PutServiceConfiguration{xml};
  must(store_->apply({&change, 1}));
  if (node_) node_->put(must(policy::parse_service_config(xml)));
}

std::string Server::token_for(std::string_view name, Duration valid_for) const {
  return security::issue_hs256(*settings.auth.hs256_secret, id_of(name), loop_.clock().wall() + valid_for);
}

std::string Server::last_call() const {
  const auto calls = log_.with("event=call ");
  return calls.empty() ? "" : calls.back();
}

}  // namespace mcptt::test
