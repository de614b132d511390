#include "stack/sip/reliable_provisionals.hpp"

#include <fmt/core.h>

#include "stack/sip/content.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::sip {
namespace {

constexpr std::size_t most_waiting_provisionals = 16;
constexpr std::size_t most_early_dialogs = 64;

std::optional<std::uint32_t> rseq_of(const Message& response) {
  return parse_number<std::uint32_t>(response.token("RSeq"));
}

bool carries_sdp(const Message& message) {
  const auto body = read_content(message);
  return body && body->sdp;
}

}  // namespace

ProvisionalSender::ProvisionalSender(Loop& loop, Transport& transport, IncomingRequest& invite,
                                     std::function<void()> on_timeout)
    : transport_(transport),
      invite_(&invite),
      cseq_(invite.message().cseq),
      rseq_(loop.random().next32() % INT32_MAX),
      on_timeout_(std::move(on_timeout)),
      timer_(loop.clock()) {}

void ProvisionalSender::send(int status, Draft draft) {
  if (waiting_.size() == most_waiting_provisionals) waiting_.pop_front();
  waiting_.emplace_back(status, std::move(draft));
  send_next();
}

void ProvisionalSender::send_next() {
  if (invite_ == nullptr || waiting_.empty() || !unacknowledged_.empty()) return;
  auto& [status, draft] = waiting_.front();
  unacknowledged_ = invite_->respond(status, draft.add("Require", "100rel").add("RSeq", ++rseq_));
  waiting_.pop_front();
  repeat(t1, transaction_timeout);
}

// Unlike that of a 2xx, the interval has no cap.
void ProvisionalSender::repeat(Duration interval, Duration left) {
  if (interval >= left) return timer_.start(left, on_timeout_);
  timer_.start(interval, [this, interval, left] {
    invite_->return_path().send(transport_, unacknowledged_);
    repeat(2 * interval, left - interval);
  });
}

void ProvisionalSender::receive(IncomingRequest& prack) {
  const auto rack = split(prack.message().header("RAck").value_or(""), " \t");
  const bool matches = !unacknowledged_.empty() && rack.size() == 3 &&
                       parse_number<std::uint32_t>(rack[0]) == rseq_ &&
                       parse_number<std::uint32_t>(rack[1]) == cseq_ && rack[2] == "INVITE";
  if (!matches) {
    prack.respond(481);
    return;
  }
  timer_.stop();
  // 5: a PRACK may make an offer only after an answer, which our responses never carry, and a 2xx would have
  // to answer it. The response has arrived all the same, and a further PRACK for it is still taken.
  if (carries_sdp(prack.message())) {
    prack.respond(488);
    return;
  }
  prack.respond(200);
  unacknowledged_.clear();
  send_next();
}

void ProvisionalSender::stop() {
  invite_ = nullptr;
  waiting_.clear();
  timer_.stop();
}

bool ProvisionalReceiver::is_reliable(const Message& response) {
  return response.is_provisional() && response.status != 100 && rseq_of(response) &&
         response.lists("Require", "100rel") && !response.to.tag().empty();
}

std::optional<Draft> ProvisionalReceiver::take(const Message& response) {
  const std::uint32_t rseq = rseq_of(response).value_or(0);
  auto known = by_tag_.find(response.to.tag());
  if (known == by_tag_.end()) {
    if (by_tag_.size() == most_early_dialogs) return std::nullopt;
    known = by_tag_.emplace(response.to.tag(), EarlyDialog()).first;
  } else if (rseq != std::uint64_t{known->second.rseq} + 1) {
    return std::nullopt;
  }
  EarlyDialog& dialog = known->second;
  dialog.rseq = rseq;
  if (!dialog.answer) {  // RFC 3261 13.2.1: the first one counts
    if (const auto body = read_content(response); body && body->sdp)
      dialog.answer = std::make_shared<const bodies::Sdp>(*body->sdp);
  }
  return Draft().add("RAck", fmt::format("{} {} INVITE", rseq, response.cseq));
}

std::optional<Message> ProvisionalReceiver::with_early_answer(const Message& success) const {
  const auto known = by_tag_.find(success.to.tag());
  if (!success.is_success() || known == by_tag_.end() || !known->second.answer) return std::nullopt;
  Message copy = parse({success.text.data(), success.text.size()}).message;
  copy.protection = success.protection;
  copy.early_answer = known->second.answer;
  return copy;
}

}  // namespace mcptt::sip
