#include "stack/sip/server_transactions.hpp"

#include <utility>

#include "stack/sip/header_grammar.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::sip {
namespace {

// RFC 3261 17.2.3. Call-ID and CSeq tell apart the requests of peers whose branches are not unique.
std::string transaction_key(const Message& request, std::string_view method) {
  const std::string numbers = std::to_string(request.via->port) + ' ' + std::to_string(request.cseq);
  const std::initializer_list<std::string_view> parts{request.via->branch, request.via->host, numbers,
                                                      request.call_id, method};
  std::size_t size = 0;
  for (const auto part : parts) size += part.size() + 1;
  std::string key;
  key.reserve(size);
  for (const auto part : parts) key.append(part) += '\n';
  return key;
}

}  // namespace

ReturnPath::ReturnPath(const Via& via, const Flow& source) : flow(source), sent_by_port(via.port) {
  if (flow.protocol == Protocol::udp && !via.rport) flow.remote.port = via.port;
}

void ReturnPath::send(Transport& transport, std::string_view response) {
  if (transport.send(flow, response)) return;
  if (const auto reopened = transport.open({flow.remote.host, sent_by_port}, flow.protocol)) {
    flow = *reopened;
    transport.send(flow, response);
  }
}

ServerTransactions::ServerTransactions(Loop& loop, Transport& transport)
    : loop_(loop), transport_(transport) {}

bool ServerTransactions::absorb(const Message& request) {
  const bool ack = request.method == Method::ack;
  const auto entry = table_.find(transaction_key(request, ack ? "INVITE" : request.method_name));
  if (entry == table_.end()) return false;
  Transaction& transaction = entry->second;
  if (!ack) {
    if (!transaction.last_response.empty()) transaction.path.send(transport_, transaction.last_response);
    return true;
  }
  if (transaction.state != State::completed) return false;  // some peers acknowledge a 2xx on the same branch
  transaction.state = State::absorbing;
  std::string().swap(transaction.last_response);
  end_after(*entry, transaction.path.flow.protocol == Protocol::udp ? t4 : 0s);  // timer I
  return true;
}

IncomingRequest ServerTransactions::begin(Message request, const Flow& flow) {
  Entry& entry = *table_.try_emplace(transaction_key(request, request.method_name), loop_.clock()).first;
  entry.second.path = ReturnPath(*request.via, flow);
  if (request.to.tag().empty()) entry.second.tag = loop_.random().token();
  return {*this, entry, std::move(request), flow};
}

void ServerTransactions::cancel(IncomingRequest cancel) {
  const auto entry = table_.find(transaction_key(cancel.message(), "INVITE"));
  if (entry == table_.end() || entry->second.path.flow.remote.host != cancel.flow().remote.host) {
    cancel.respond(481);
    return;
  }
  Transaction& invite = entry->second;
  const ReturnPath newer = cancel.return_path();
  cancel.entry_->second.tag = invite.tag;
  cancel.respond(200);
  if (invite.unanswered == nullptr || !invite.unanswered->on_cancel) return;
  std::exchange(invite.unanswered->on_cancel, nullptr)();
  // A NAT that moved the peer to another port has forgotten the one that the INVITE came from.
  if (invite.state == State::completed && newer.flow != invite.path.flow) {
    invite.path = newer;
    invite.path.send(transport_, invite.last_response);
  }
}

void ServerTransactions::keep_waiting(const std::string& key) {
  const auto entry = table_.find(key);
  if (entry != table_.end() && entry->second.unanswered != nullptr && entry->second.last_response.empty()) {
    respond(*entry, 100, {});
  }
}

std::string ServerTransactions::respond(Entry& entry, int status, const Draft& draft) {
  Transaction& transaction = entry.second;
  const Message& request = transaction.unanswered->request;
  const Flow& source = transaction.unanswered->source;
  std::string text =
      write_response(request, source, status, transaction.tag, draft, transport_.advertised(source));
  send(entry, status, text);
  return text;
}

void ServerTransactions::send(Entry& entry, int status, const std::string& text) {
  Transaction& transaction = entry.second;
  transaction.path.send(transport_, text);

  const bool invite = transaction.unanswered->request.method == Method::invite;
  const bool reliable = transaction.path.flow.protocol != Protocol::udp;
  if (status >= 200) transaction.unanswered = nullptr;
  if (invite && status >= 200 && status < 300) {
    transaction.state = State::absorbing;
    std::string().swap(transaction.last_response);
    return end_after(entry, transaction_timeout);  // timer L
  }
  transaction.last_response = text;
  if (status < 200) return;
  transaction.state = State::completed;
  if (invite && !reliable) {
    repeat_failure(entry, t1, transaction_timeout);
  } else {
    end_after(entry, invite || !reliable ? transaction_timeout : 0s);  // timer H or J
  }
}

// Timers G and H
void ServerTransactions::repeat_failure(Entry& entry, Duration interval, Duration left) {
  if (interval >= left) return end_after(entry, left);
  entry.second.timer.start(interval, [this, &entry, interval, left] {
    entry.second.path.send(transport_, entry.second.last_response);
    repeat_failure(entry, doubled_up_to_t2(interval), left - interval);
  });
}

void ServerTransactions::end_after(Entry& entry, Duration delay) {
  entry.second.timer.start(delay, [this, &entry] { table_.erase(table_.find(entry.first)); });
}

IncomingRequest::IncomingRequest(ServerTransactions& owner, ServerTransactions::Entry& entry, Message request,
                                 const Flow& flow)
    : owner_(&owner), entry_(&entry), state_(std::make_unique<ServerTransactions::Unanswered>()) {
  state_->request = std::move(request);
  state_->source = flow;
  entry.second.unanswered = state_.get();
}

IncomingRequest::IncomingRequest(IncomingRequest&& other) noexcept
    : owner_(other.owner_), entry_(std::exchange(other.entry_, nullptr)), state_(std::move(other.state_)) {}

IncomingRequest::~IncomingRequest() {
  if (entry_ != nullptr) respond(500);
}

std::string IncomingRequest::respond(int status, const Draft& draft) {
  if (entry_ == nullptr) return {};
  std::string text = owner_->respond(*entry_, status, draft);
  if (status >= 200) entry_ = nullptr;
  return text;
}

void IncomingRequest::pass_back(int status, const std::string& text) {
  if (entry_ != nullptr) owner_->send(*entry_, status, text);
  if (status >= 200) entry_ = nullptr;
}

// The second Via is the one that the sibling has stamped.
void IncomingRequest::set_sibling(const Address& sibling) {
  state_->sibling = sibling;
  bool topmost = true;
  for (const auto& header : state_->request.headers) {
    if (!header.is("Via") || std::exchange(topmost, false)) continue;
    const auto via = parse_via(header.value);
    const auto parameters = cut(cut(header.value, ',').first, ';').second;
    const auto host =
        Host::parse(find_parameter(parameters, "received").value_or(via ? std::string_view(via->host) : ""));
    state_->origin = {state_->source.protocol,
                      state_->source.local,
                      {host.value_or(Host()), via ? via->port : std::uint16_t{}}};
    return;
  }
}

}  // namespace mcptt::sip
