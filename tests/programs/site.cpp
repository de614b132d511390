#include "tests/programs/site.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>

namespace mcptt::test {
namespace {

bool is_free(unsigned port) {
  return net::Socket::bind_udp(loopback_port(port)) && net::Socket::listen_tcp(loopback_port(port));
}

}  // namespace

Arguments joined(Arguments first, const Arguments& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Address loopback_port(unsigned port) { return {*Host::parse("127.0.0.1"), static_cast<std::uint16_t>(port)}; }

// Below the ports that the system or a server with the default settings hands out. A listener just above the
// block is the claim to it.
PortBlock::PortBlock() {
  constexpr unsigned blocks = 150;
  for (unsigned attempt = 0; attempt < blocks; ++attempt) {
    first_ = 10'000 + (static_cast<unsigned>(getpid()) + attempt) % blocks * 64;
    auto claim = net::Socket::listen_tcp(loopback_port(first_ + size));
    unsigned free = 0;
    while (claim && free < size && is_free(first_ + free)) ++free;
    if (free < size) continue;
    claim_ = std::move(*claim);
    return;
  }
  throw std::runtime_error("no ports are free");
}

void Site::write_settings(const std::string& more) const {
  folder.write("token.secret", secret);
  folder.write("admin.token", admin_token);
  folder.write("mcpttd.toml", fmt::format(R"(domain = "mcptt.example.org"
psi = "sip:mcptt-pf@mcptt.example.org"
sip.listen = ["udp:{0}", "{6}:{0}"]
media.addresses = ["{1}"]
media.ports = "{2}-{3}"
auth.hs256_secret_file = "token.secret"
database.url = "{7}"
admin.listen = "{4}"
admin.token_file = "admin.token"
{5}
)",
                                          sip_address(), Host::parse(host)->to_string(), first_media_port(),
                                          last_media_port(), admin_address(), more,
                                          transport == "tls" ? "tls" : "tcp", database_url));
}

void Site::start_server() {
  server.reset();
  server = run({"mcpttd", "--config", "mcpttd.toml"});
  if (!server->prints("event=started")) throw std::runtime_error("mcpttd did not start: " + server->output());
}

void Site::open(const std::string& more) {
  write_settings(more);
  start_server();
  ask({"import", source_path("config/samples")});
}

Site::Running Site::run(const Arguments& command) const {
  return std::make_unique<Process>(command, folder.path());
}

Site::Running Site::ctl(const Arguments& arguments) const {
  return run(joined({"mcpttctl", "--config", "mcpttd.toml"}, arguments));
}

std::string Site::ask(const Arguments& arguments) const {
  const auto process = ctl(arguments);
  EXPECT_TRUE(process->exits_with(0));
  return process->output();
}

Site::Running Site::client(const std::string& user, const Arguments& options) const {
  Arguments command{"mcptt-client", "--json",   "--user",
                    user,           "--server", "sip:" + sip_address() + ";transport=" + transport};
  if (std::count(options.begin(), options.end(), "--token-file") == 0) {
    command = joined(command, {"--secret-file", "token.secret"});
  }
  return run(joined(command, options));
}

Site::Running Site::authorised(const std::string& user, const Arguments& options) const {
  auto process = client(user, options);
  EXPECT_TRUE(process->prints(R"("event":"authorised")"));
  return process;
}

bool Site::comes_to_listen(const Address& address) const {
  const auto octets = address.host.octets();
  const std::string entry = fmt::format("{:02X}{:02X}{:02X}{:02X}:{:04X} 00000000:0000", octets[3], octets[2],
                                        octets[1], octets[0], address.port);
  const Instant deadline = std::chrono::steady_clock::now() + Process::patience;
  while (std::chrono::steady_clock::now() < deadline) {
    if (occurrences(contents_of("/proc/net/" + transport), entry) > 0) return true;
  }
  return false;
}

testing::AssertionResult Site::plays(const Running& client, std::string_view script) {
  client->type(script);
  client->close_input();
  return client->exits_with(0);
}

}  // namespace mcptt::test
