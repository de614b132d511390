#pragma once

#include <functional>
#include <optional>
#include <string>
#include <unordered_map>

#include "stack/sip/transport.hpp"
#include "stack/sip/writer.hpp"

namespace mcptt::sip {

class IncomingRequest;

// Where the responses to a request go (RFC 3261 18.2.2, RFC 3581 4).
struct ReturnPath {
  ReturnPath() = default;
  ReturnPath(const Via& via, const Flow& source);
  void send(Transport& transport, std::string_view response);

  Flow flow;
  std::uint16_t sent_by_port = 0;
};

// RFC 3261 17.2 as corrected by RFC 6026.
class ServerTransactions {
 public:
  ServerTransactions(Loop& loop, Transport& transport);

  // True when the request is a retransmission, or the ACK of a failure, and has been dealt with.
  bool absorb(const Message& request);
  IncomingRequest begin(Message request, const Flow& flow);
  // RFC 3261 9.2
  void cancel(IncomingRequest cancel);
  // Sends 100 Trying if the INVITE with this key has had no response yet.
  void keep_waiting(const std::string& key);

  std::size_t size() const { return table_.size(); }

 private:
  friend class IncomingRequest;
  enum class State : std::uint8_t { proceeding, completed, absorbing };

  // What only an unanswered transaction needs.
  struct Unanswered {
    Message request;
    Flow source;
    std::function<void()> on_cancel;
    std::optional<Address> sibling;
    std::optional<Flow> origin;
  };
  struct Transaction {
    explicit Transaction(Clock& clock) : timer(clock) {}
    State state = State::proceeding;
    ReturnPath path;
    std::string tag;
    std::string last_response;
    Unanswered* unanswered = nullptr;
    Timer timer;
  };
  using Entry = std::pair<const std::string, Transaction>;

  std::string respond(Entry& entry, int status, const Draft& draft);
  void send(Entry& entry, int status, const std::string& text);
  void repeat_failure(Entry& entry, Duration interval, Duration left);
  void end_after(Entry& entry, Duration delay);

  Loop& loop_;
  Transport& transport_;
  std::unordered_map<std::string, Transaction> table_;
};

// A request that awaits its final response. One that is dropped unanswered gets 500.
class IncomingRequest {
 public:
  IncomingRequest(IncomingRequest&& other) noexcept;
  IncomingRequest& operator=(IncomingRequest&&) = delete;
  ~IncomingRequest();

  const Message& message() const { return state_->request; }
  // For one that a sibling has forwarded, as if it had come here at once.
  const Flow& flow() const { return state_->origin ? *state_->origin : state_->source; }
  // The other node of our cluster that sent it, as its own or as a proxy.
  const std::optional<Address>& sibling() const { return state_->sibling; }
  bool is_forwarded() const { return state_->origin.has_value(); }
  void set_sibling(const Address& sibling);
  bool is_answered() const { return entry_ == nullptr; }
  // Until the final response:
  const std::string& key() const { return entry_->first; }
  const std::string& local_tag() const { return entry_->second.tag; }
  ReturnPath& return_path() const { return entry_->second.path; }

  // Gives the text sent, since repeating the 2xx of an INVITE is the caller's job (RFC 3261 13.3.1.4).
  std::string respond(int status, const Draft& draft = {});
  // A response that someone else has written.
  void pass_back(int status, const std::string& text);
  void on_cancel(std::function<void()> action) { state_->on_cancel = std::move(action); }
  // Under which its body is read, and those of its responses are written.
  void set_protection(std::shared_ptr<const Protection> protection) {
    state_->request.protection = std::move(protection);
  }

 private:
  friend class ServerTransactions;
  IncomingRequest(ServerTransactions& owner, ServerTransactions::Entry& entry, Message request,
                  const Flow& flow);

  ServerTransactions* owner_;
  ServerTransactions::Entry* entry_;
  std::unique_ptr<ServerTransactions::Unanswered> state_;
};

}  // namespace mcptt::sip
