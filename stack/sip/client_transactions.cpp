#include "stack/sip/client_transactions.hpp"

#include <utility>

#include "stack/sip/fail_over.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::sip {
namespace {

constexpr std::size_t largest_for_udp = 1300;
constexpr std::size_t largest_datagram = 65507;  // and just within what we would take by TCP ourselves
constexpr std::size_t most_forks = 16;

std::string client_key(const std::string& branch, Method method) {
  return method == Method::cancel ? branch + " CANCEL" : branch;
}

const NextHop* hop_in(const Destination& destination) {
  const auto* hops = std::get_if<NextHops>(&destination);
  return hops != nullptr ? hops->sole() : std::get_if<NextHop>(&destination);
}

// CANCEL, and the ACK of a failure, repeat the INVITE's addressing (RFC 3261 9.1, 17.1.1.3).
Request companion_of(const Request& invite, Method method) {
  return {method, invite.uri, invite.route, invite.from, invite.to, invite.call_id, invite.cseq};
}

}  // namespace

ClientTransactions::ClientTransactions(Loop& loop, Transport& transport, FailOver& fail_over)
    : loop_(loop), transport_(transport), fail_over_(fail_over) {}

std::string ClientTransactions::send(Request request, const Destination& destination,
                                     OnResponse on_response) {
  std::string branch = new_branch();
  const auto* hops = std::get_if<NextHops>(&destination);
  if (hops != nullptr && hops->sole() == nullptr) {
    fail_over_.send(branch, std::move(request), *hops, std::move(on_response));
  } else {
    begin(branch, std::move(request), destination, std::move(on_response));
  }
  return branch;
}

std::string ClientTransactions::new_branch() { return "z9hG4bK" + loop_.random().token(); }

std::optional<Flow> ClientTransactions::flow_to(const Destination& destination) {
  const auto* hop = hop_in(destination);
  if (hop == nullptr) return std::get<Flow>(destination);
  const auto flow = transport_.open(hop->address, hop->protocol.value_or(Protocol::udp));
  return flow || hop->protocol ? flow : transport_.open(hop->address, Protocol::tcp);
}

std::string ClientTransactions::write(const Request& request, const Flow& flow,
                                      std::string_view branch) const {
  return write_request(request, flow, branch, transport_.advertised(flow));
}

void ClientTransactions::begin(const std::string& branch, Request request, const Destination& destination,
                               OnResponse on_response) {
  auto flow = flow_to(destination);
  auto unfinished = std::make_unique<Unfinished>(loop_.clock());
  if (flow) unfinished->text = write(request, *flow, branch);

  const auto* hop = hop_in(destination);
  // Without a TCP listener, the Via and Contact of a request sent that way would name a closed port.
  if (hop != nullptr && !hop->protocol && unfinished->text.size() > largest_for_udp &&
      transport_.listens(Protocol::tcp, hop->address.host.family())) {
    if (flow->protocol == Protocol::udp) unfinished->udp_fallback = hop->address;
    flow = transport_.open(hop->address, Protocol::tcp);
    unfinished->text = write(request, *flow, branch);
  }
  Entry& entry = *table_.try_emplace(client_key(branch, request.method), loop_.clock()).first;
  entry.second.protection = request.protection;
  unfinished->request = std::move(request);
  unfinished->branch = branch;
  unfinished->may_reconnect = hop != nullptr;
  entry.second.unfinished = std::move(unfinished);
  entry.second.on_response = std::move(on_response);
  transmit(entry, flow);
}

void ClientTransactions::transmit(Entry& entry, const std::optional<Flow>& flow) {
  Transaction& transaction = entry.second;
  if (transaction.unfinished->text.size() > largest_datagram) return fail_after(entry, 0s, 513);
  if (!flow || !transport_.send(*flow, transaction.unfinished->text)) return fail_after(entry, 0s, 503);
  transaction.flow = *flow;
  transaction.unfinished->sent = loop_.clock().now();
  fail_after(entry, transaction_timeout, 408);  // timer B or F
  if (flow->protocol == Protocol::udp) return retransmit_after(transaction, t1);
  by_connection_.emplace(flow->connection, &entry);
}

// Timers A and E
void ClientTransactions::retransmit_after(Transaction& transaction, Duration interval) {
  transaction.unfinished->retransmission.start(interval, [this, &transaction, interval] {
    transport_.send(transaction.flow, transaction.unfinished->text);
    if (transaction.unfinished->request.method == Method::invite)
      return retransmit_after(transaction, 2 * interval);
    retransmit_after(transaction, transaction.state == State::proceeding ? t2 : doubled_up_to_t2(interval));
  });
}

void ClientTransactions::on_closed(const Flow& flow) {
  auto waiting = by_connection_.lower_bound({flow.connection, nullptr});
  while (waiting != by_connection_.end() && waiting->first == flow.connection) {
    Entry& entry = *waiting->second;
    waiting = by_connection_.erase(waiting);
    // The hop has the request, and opens a connection of its own for the next response (RFC 3261 18.2.2).
    if (entry.second.state == State::proceeding && entry.second.unfinished->may_reconnect) continue;
    if (entry.second.unfinished->udp_fallback) {
      fall_back_to_udp(entry);
    } else {
      fail_after(entry, 0s, 503);
    }
  }
}

void ClientTransactions::fall_back_to_udp(Entry& entry) {
  Unfinished& unfinished = *entry.second.unfinished;
  const auto flow = transport_.open(*std::exchange(unfinished.udp_fallback, std::nullopt), Protocol::udp);
  unfinished.text = write(unfinished.request, *flow, unfinished.branch);
  transmit(entry, flow);
}

void ClientTransactions::reconnect_if_closed(Flow& flow) {
  if (!transport_.is_open(flow)) flow = transport_.open(flow.remote, flow.protocol).value_or(flow);
}

void ClientTransactions::cancel(const std::string& branch) {
  const auto entry = table_.find(branch);
  if (entry == table_.end()) return fail_over_.cancel(branch);
  if (entry->second.state == State::finished) return;
  if (std::exchange(entry->second.unfinished->cancelled, true)) return;
  if (entry->second.state == State::proceeding) send_cancel(*entry);
}

void ClientTransactions::abandon(const std::string& branch) {
  const auto entry = table_.find(branch);
  if (entry == table_.end() || entry->second.state == State::finished) return;
  Unfinished& unfinished = *entry->second.unfinished;
  if (unfinished.request.method != Method::invite) return forget(branch);
  unfinished.retransmission.stop();
  unfinished.udp_fallback.reset();
  cancel(branch);
}

// By the loop, since the transaction's own handler may be the caller.
void ClientTransactions::forget(const std::string& branch) {
  const auto entry = table_.find(branch);
  if (entry == table_.end() || entry->second.state == State::finished) return;
  Transaction& transaction = entry->second;
  transaction.state = State::finished;
  transaction.unfinished.reset();
  by_connection_.erase({transaction.flow.connection, &*entry});
  transaction.deadline.start(0s, [this, branch] { table_.erase(branch); });
}

void ClientTransactions::let_ring(const std::string& branch) {
  const auto entry = table_.find(branch);
  if (entry == table_.end() || entry->second.state != State::proceeding) return;
  if (!entry->second.unfinished->cancelled) entry->second.deadline.stop();
}

void ClientTransactions::send_cancel(Entry& entry) {
  entry.second.unfinished->retransmission.stop();
  fail_after(entry, transaction_timeout, 408);
  if (entry.second.unfinished->may_reconnect) reconnect_if_closed(entry.second.flow);
  begin(entry.first, companion_of(entry.second.unfinished->request, Method::cancel), entry.second.flow, {});
}

void ClientTransactions::acknowledge(const Message& response, const Request& ack,
                                     const Destination& destination) {
  const auto flow = flow_to(destination);
  const auto entry = table_.find(response.via->branch);
  if (!flow || entry == table_.end()) return;
  std::string text = write(ack, *flow, new_branch());
  transport_.send(*flow, text);
  text.shrink_to_fit();
  entry->second.acknowledgements.push_back({std::string(response.to.tag()), std::move(text), *flow});
}

bool ClientTransactions::receive(Message& response) {
  const auto entry = table_.find(client_key(response.via->branch, response.method));
  if (entry == table_.end()) return false;
  Transaction& transaction = entry->second;
  response.protection = transaction.protection;

  if (transaction.state != State::finished) {
    if (response.method != transaction.unfinished->request.method) return false;
    response.is_provisional() ? receive_provisional(*entry, response) : receive_final(*entry, response);
    return true;
  }
  if (response.is_provisional() || response.method != Method::invite) return true;
  for (const auto& ack : transaction.acknowledgements) {
    if (ack.to_tag != response.to.tag()) continue;
    transport_.send(ack.flow, ack.text);
    return true;
  }
  if (response.is_success() && transaction.on_response && transaction.acknowledgements.size() < most_forks) {
    transaction.on_response(response, transaction.flow);
  }
  return true;
}

void ClientTransactions::receive_provisional(Entry& entry, const Message& response) {
  Transaction& transaction = entry.second;
  const bool first = std::exchange(transaction.state, State::proceeding) == State::calling;
  Unfinished& unfinished = *transaction.unfinished;
  if (unfinished.cancelled) {
    if (first && response.method == Method::invite) send_cancel(entry);
  } else if (!unfinished.is_first_invite()) {
    if (response.method == Method::invite) unfinished.retransmission.stop();
  } else if (response.status != 100 || !unfinished.may_reconnect) {
    // Only a first INVITE may ring; its sender decides for how long.
    unfinished.retransmission.stop();
    transaction.deadline.stop();
  } else if (first) {
    probe_hop_within(entry, unfinished.sent + transaction_timeout - loop_.clock().now());
  }
  if (transaction.on_response) transaction.on_response(response, transaction.flow);
}

void ClientTransactions::receive_final(Entry& entry, const Message& response) {
  Transaction& transaction = entry.second;
  const auto unfinished = std::move(transaction.unfinished);
  unfinished->retransmission.stop();
  transaction.state = State::finished;
  by_connection_.erase({transaction.flow.connection, &entry});

  // Timers D and M. Timer K is not needed: a repeated response that finds no transaction is dropped too.
  const bool invite = response.method == Method::invite;
  transaction.deadline.start(invite ? transaction_timeout : 0s,
                             [this, &entry] { table_.erase(table_.find(entry.first)); });
  if (invite && !response.is_success()) {
    if (unfinished->may_reconnect) reconnect_if_closed(transaction.flow);
    Request ack = companion_of(unfinished->request, Method::ack);
    ack.to = *response.header("To");
    transaction.acknowledgements.push_back(
        {std::string(response.to.tag()), write(ack, transaction.flow, entry.first), transaction.flow});
    transport_.send(transaction.flow, transaction.acknowledgements.back().text);
  }
  if (transaction.on_response) transaction.on_response(response, transaction.flow);
}

void ClientTransactions::fail_after(Entry& entry, Duration delay, int status) {
  entry.second.deadline.start(delay, [this, &entry, status] {
    if (status == 408 && entry.second.awaits_ringing()) return give_up_on_hop(entry);
    const auto on_response = std::move(entry.second.on_response);
    const Flow flow = entry.second.flow;
    by_connection_.erase({flow.connection, &entry});
    table_.erase(table_.find(entry.first));
    if (on_response) on_response(Message::local_failure(status), flow);
  });
}

}  // namespace mcptt::sip
