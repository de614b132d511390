#pragma once

#include <map>
#include <memory>

#include "stack/base/clock.hpp"
#include "stack/base/resolver.hpp"

namespace mcptt::test {

// The DNS of the simulated network. A name that it lacks does not exist.
class NameServer {
 public:
  void set_hosts(const std::string& name, const std::vector<std::string>& hosts);
  void set_services(const std::string& name, std::vector<ServiceRecord> services);
  std::unique_ptr<Resolver> open_resolver(Clock& clock);

  std::chrono::seconds ttl{60};
  Duration delay{};
  bool down = false;                   // each question then fails, after 4 s
  std::vector<std::string> questions;  // as "SRV _sip._udp.example.org"

 private:
  class Client;

  std::map<std::pair<std::string, RecordType>, DnsAnswer> records_;
};

}  // namespace mcptt::test
