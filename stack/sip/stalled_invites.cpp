// A first INVITE that a next hop has answered with 100 and nothing more. The hop may have died, or may be
// waiting out a time-out of its own, which began later than ours. A probe tells which.
#include <algorithm>
#include <utility>

#include "stack/sip/hop_monitor.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::sip {

// `left` is the time until the transaction's deadline.
void ClientTransactions::probe_hop_within(Entry& entry, Duration left) {
  entry.second.unfinished->retransmission.start(std::max<Duration>(left - HopMonitor::patience, 0s),
                                                [this, &entry] { probe_hop(entry); });
}

void ClientTransactions::probe_hop(Entry& entry) {
  Flow& flow = entry.second.flow;
  by_connection_.erase({flow.connection, &entry});  // once it is proceeding, a closed one does not matter
  reconnect_if_closed(flow);
  Random& random = loop_.random();
  const std::string hop = "sip:" + flow.remote.to_string();
  Request options{.uri = hop,
                  .from = entry.second.unfinished->request.from,
                  .to = name_address(hop),
                  .call_id = random.token() + random.token()};
  const auto on_response = [this, branch = entry.first](const Message& response, const Flow&) {
    const auto invite = table_.find(branch);
    if (invite == table_.end() || !invite->second.awaits_ringing() || shows_failed_hop(response)) return;
    if (!invite->second.deadline.running()) return;  // it has rung meanwhile
    fail_after(*invite, transaction_timeout, 408);
    probe_hop_within(*invite, transaction_timeout);
  };
  begin(new_branch(), std::move(options), flow, on_response);
}

// The transaction lives on for its CANCEL, so that a 2xx that still comes can be acknowledged and ended.
void ClientTransactions::give_up_on_hop(Entry& entry) {
  const auto on_response = std::exchange(entry.second.on_response, {});
  cancel(entry.first);
  if (!on_response) return;
  entry.second.on_response = [on_response](const Message& response, const Flow& flow) {
    if (response.is_success()) on_response(response, flow);
  };
  on_response(Message::local_failure(408), entry.second.flow);
}

}  // namespace mcptt::sip
