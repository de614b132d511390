#pragma once

#include <unordered_map>

#include "stack/sip/hop_monitor.hpp"

namespace mcptt::sip {

class Endpoint;

// RFC 3263 4.3: one request, taken to one hop after another, each in a transaction of its own. To its sender
// it is a single transaction.
class FailOver {
 public:
  using OnResponse = ClientTransactions::OnResponse;

  explicit FailOver(Endpoint& endpoint);
  ~FailOver();

  // As in ClientTransactions, where `name` stands for the branch.
  void send(const std::string& name, Request request, const NextHops& hops, OnResponse on_response);
  void cancel(const std::string& name);

  const HopMonitor& monitor() const { return monitor_; }
  std::size_t size() const { return attempts_.size(); }

 private:
  struct Attempt;
  struct Choice {
    std::optional<Candidate> candidate;
    bool skips_route = false;
    bool awaits_dns = false;
  };

  Choice choose(const Attempt& attempt);
  void on_dns_change();
  void proceed(Attempt& attempt);
  void send_to(Attempt& attempt, const Choice& choice);
  void on_silence(Attempt& attempt);
  void on_response(Attempt& attempt, const Message& response, const Flow& flow);
  void leave_hop(Attempt& attempt);
  void fail_after(Attempt& attempt, Duration delay, int status);
  void finish(Attempt& attempt, const Message& response, const Flow& flow);

  Endpoint& endpoint_;
  Clock& clock_;
  DnsCache dns_;
  HopLocator locator_;
  HopMonitor monitor_;
  std::unordered_map<std::string, std::shared_ptr<Attempt>> attempts_;  // until the final response
  std::vector<std::string> awaiting_dns_;
};

}  // namespace mcptt::sip
