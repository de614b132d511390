#pragma once

#include <functional>
#include <memory>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

#include "stack/sip/transport.hpp"
#include "stack/sip/writer.hpp"

namespace mcptt::sip {

class FailOver;

// RFC 3261 17.1 as corrected by RFC 6026, and the choice of transport in 18.1.1.
class ClientTransactions {
 public:
  // Gets each provisional response, the final one, and for an INVITE the first 2xx of every fork. No answer
  // in time is a 408, and a transport failure a 503. It is never called from inside send().
  // A next hop that stays at 100 to a first INVITE, and answers no probe, is a 408 too; a 2xx may follow it.
  using OnResponse = std::function<void(const Message& response, const Flow& flow)>;

  ClientTransactions(Loop& loop, Transport& transport, FailOver& fail_over);

  // Gives the transaction's branch, or with a choice of hops a name that cancel() takes as one.
  std::string send(Request request, const Destination& destination, OnResponse on_response = {});
  // RFC 3261 9.1: the CANCEL leaves once the INVITE has had a provisional response.
  void cancel(const std::string& branch);
  // Sends the request no more. An INVITE is still cancelled if it turns out to have arrived, and its
  // responses are still reported.
  void abandon(const std::string& branch);
  // Ends any other transaction without a word.
  void forget(const std::string& branch);
  // A re-INVITE that has had a provisional response may then take as long as a first INVITE.
  void let_ring(const std::string& branch);
  // Sends the ACK of a 2xx, and again whenever that 2xx is repeated (RFC 3261 13.2.2.4).
  void acknowledge(const Message& response, const Request& ack, const Destination& destination);

  // False when the response belongs to no transaction.
  bool receive(Message& response);
  void on_closed(const Flow& flow);

  std::size_t size() const { return table_.size(); }

 private:
  enum class State : std::uint8_t { calling, proceeding, finished };

  // What only an unfinished transaction needs.
  struct Unfinished {
    explicit Unfinished(Clock& clock) : retransmission(clock) {}
    bool is_first_invite() const { return request.method == Method::invite && tag_of(request.to).empty(); }

    Request request;
    std::string branch;
    std::string text;
    std::optional<Address> udp_fallback;
    bool may_reconnect = false;  // it went to a next hop, not down a client's flow
    bool cancelled = false;
    Instant sent;
    Timer retransmission;  // after a 100, until the next probe
  };
  struct Acknowledgement {
    std::string to_tag;
    std::string text;
    Flow flow;
  };
  struct Transaction {
    explicit Transaction(Clock& clock) : deadline(clock) {}
    bool awaits_ringing() const {
      return state == State::proceeding && unfinished->is_first_invite() && !unfinished->cancelled;
    }

    State state = State::calling;
    Flow flow;
    OnResponse on_response;
    std::unique_ptr<Unfinished> unfinished;
    std::shared_ptr<const Protection> protection;
    std::vector<Acknowledgement> acknowledgements;
    Timer deadline;
  };
  using Entry = std::pair<const std::string, Transaction>;

  std::string new_branch();
  std::optional<Flow> flow_to(const Destination& destination);
  std::string write(const Request& request, const Flow& flow, std::string_view branch) const;
  void begin(const std::string& branch, Request request, const Destination& destination,
             OnResponse on_response);
  void transmit(Entry& entry, const std::optional<Flow>& flow);
  void retransmit_after(Transaction& transaction, Duration interval);
  void fall_back_to_udp(Entry& entry);
  void reconnect_if_closed(Flow& flow);
  void send_cancel(Entry& entry);
  void receive_provisional(Entry& entry, const Message& response);

  // In stalled_invites.cpp.
  void probe_hop_within(Entry& entry, Duration left);
  void probe_hop(Entry& entry);
  void give_up_on_hop(Entry& entry);

  void receive_final(Entry& entry, const Message& response);
  void fail_after(Entry& entry, Duration delay, int status);

  Loop& loop_;
  Transport& transport_;
  FailOver& fail_over_;
  std::unordered_map<std::string, Transaction> table_;
  // The unfinished transactions by connection, so that one that closes costs no walk of the table.
  std::set<std::pair<std::uint64_t, Entry*>> by_connection_;
};

}  // namespace mcptt::sip
