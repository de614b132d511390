#include "tests/simulation/name_server.hpp"

#include <list>

namespace mcptt::test {

class NameServer::Client final : public Resolver {
 public:
  Client(NameServer& server, Clock& clock) : server_(server), clock_(clock) {}

  void look_up(const std::string& name, RecordType type, OnAnswer on_answer) override {
    const std::array<std::string, 3> types{"A ", "AAAA ", "SRV "};
    server_.questions.push_back(types.at(static_cast<std::size_t>(type)) + name);
    Result<DnsAnswer> answer = server_.records_[{name, type}];
    answer->ttl = server_.ttl;
    if (server_.down) answer = fail("no name server gave an answer");
    const auto timer = timers_.emplace(timers_.end(), clock_);
    timer->start(server_.down ? 4s : server_.delay, [this, timer, answer, on_answer = std::move(on_answer)] {
      timers_.erase(timer);
      on_answer(answer);
    });
  }

 private:
  NameServer& server_;
  Clock& clock_;
  std::list<Timer> timers_;
};

void NameServer::set_hosts(const std::string& name, const std::vector<std::string>& hosts) {
  records_[{name, RecordType::a}] = records_[{name, RecordType::aaaa}] = {};
  for (const auto& text : hosts) {
    const Host host = Host::parse(text).value();
    records_[{name, host.family() == Family::v4 ? RecordType::a : RecordType::aaaa}].hosts.push_back(host);
  }
}

void NameServer::set_services(const std::string& name, std::vector<ServiceRecord> services) {
  records_[{name, RecordType::srv}].services = std::move(services);
}

std::unique_ptr<Resolver> NameServer::open_resolver(Clock& clock) {
  return std::make_unique<Client>(*this, clock);
}

}  // namespace mcptt::test
