#pragma once

#include <deque>
#include <map>

#include "stack/sip/server_transactions.hpp"

// RFC 3262
namespace mcptt::sip {

// 3: the provisional responses to one INVITE that requires 100rel.
class ProvisionalSender {
 public:
  // `invite` must last until stop(). `on_timeout` may destroy this.
  ProvisionalSender(Loop& loop, Transport& transport, IncomingRequest& invite,
                    std::function<void()> on_timeout);

  // Once the one before it has been acknowledged.
  void send(int status, Draft draft);
  // Answers the PRACK, with 481 if it matches nothing, and 488 if it makes an offer.
  void receive(IncomingRequest& prack);
  // For the final response. Nothing more is sent, but a PRACK that is due is still taken.
  void stop();
  bool has_stopped() const { return invite_ == nullptr; }

 private:
  void send_next();
  void repeat(Duration interval, Duration left);

  Transport& transport_;
  IncomingRequest* invite_;
  std::uint32_t cseq_;
  std::uint32_t rseq_;
  std::function<void()> on_timeout_;
  std::string unacknowledged_;  // the response numbered `rseq_`; or empty
  std::deque<std::pair<int, Draft>> waiting_;
  Timer timer_;
};

// 4: those to one INVITE of ours, from each of its early dialogs.
class ProvisionalReceiver {
 public:
  static bool is_reliable(const Message& response);

  // For a reliable one: the PRACK's headers. Nothing for a repeat or one out of order, which is to be
  // dropped.
  std::optional<Draft> take(const Message& response);
  // 5: the 2xx together with the answer that its early dialog had, if that had one.
  std::optional<Message> with_early_answer(const Message& success) const;

 private:
  struct EarlyDialog {
    std::uint32_t rseq = 0;
    std::shared_ptr<const bodies::Sdp> answer;
  };

  std::map<std::string, EarlyDialog, std::less<>> by_tag_;
};

}  // namespace mcptt::sip
