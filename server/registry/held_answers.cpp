#include "server/registry/held_answers.hpp"

namespace mcptt::server {

db::AsyncStore::WriteDone HeldAnswers::hold(sip::IncomingRequest request, sip::Draft answer,
                                            std::function<void()> then) {
  constexpr Duration longest_hold = 250ms;  // less than T1, so the client need not repeat its request
  const std::uint64_t number = ++count_;
  Held& held = held_.try_emplace(number, std::move(request), clock_).first->second;
  held.answer = std::move(answer);
  held.then = std::move(then);
  held.limit.start(longest_hold, [this, number] { send(number); });
  return [this, number](const Result<>& stored) {
    // The store itself reports an outage, once.
    if (!stored)
      log_.write(Severity::debug, LogLine("answered_unstored").add("reason", stored.error().message));
    send(number);
  };
}

void HeldAnswers::send(std::uint64_t number) {
  const auto entry = held_.extract(number);
  if (!entry) return;
  Held& held = entry.mapped();
  held.request.respond(200, held.answer);
  if (held.then) held.then();
}

}  // namespace mcptt::server
