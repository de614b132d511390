#pragma once

#include <memory>

#include "stack/net/socket.hpp"
#include "tests/files/files.hpp"
#include "tests/programs/process.hpp"

namespace mcptt::test {

// Consecutive loopback ports that are free, and that no other test takes while this object lives.
class PortBlock {
 public:
  static constexpr unsigned size = 48;

  PortBlock();
  unsigned operator[](unsigned index) const { return first_ + index; }

 private:
  unsigned first_ = 0;
  net::Socket claim_;
};

Address loopback_port(unsigned port);
Arguments joined(Arguments first, const Arguments& second);

// A real mcpttd in a folder and on ports of its own, with the real programs around it.
class Site : public testing::Test {
 protected:
  using Running = std::unique_ptr<Process>;
  static constexpr std::string_view secret = "a-secret-that-only-this-test-knows";
  static constexpr std::string_view admin_token = "an-admin-token-that-only-this-test-knows";

  // `more` holds further settings, with dotted keys.
  void write_settings(const std::string& more = {}) const;
  void start_server();
  // All of the above, and the sample users.
  void open(const std::string& more = {});

  Running run(const Arguments& command) const;
  Running ctl(const Arguments& arguments) const;
  // What a mcpttctl that succeeds prints.
  std::string ask(const Arguments& arguments) const;
  // It prints JSON, and takes commands as they are typed.
  Running client(const std::string& user, const Arguments& options = {}) const;
  Running authorised(const std::string& user, const Arguments& options = {}) const;
  // Gives the client its last commands.
  static testing::AssertionResult plays(const Running& client, std::string_view script);

  // By `transport`, on IPv4. SIPp tells nobody when it is listening.
  bool comes_to_listen(const Address& address) const;

  std::string sip_address() const { return host + ":" + std::to_string(ports[0]); }
  std::string admin_address() const { return "127.0.0.1:" + std::to_string(ports[1]); }
  unsigned first_media_port() const { return ports[16]; }
  unsigned last_media_port() const { return ports[PortBlock::size - 1]; }

  TemporaryFolder folder;
  PortBlock ports;  // 2 to 15 are for the test
  std::string host = "127.0.0.1";
  std::string transport = "tcp";
  std::string database_url = "sqlite:state.db";
  Running server;
};

}  // namespace mcptt::test
