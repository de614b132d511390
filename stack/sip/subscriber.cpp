#include "stack/sip/subscriber.hpp"

#include <algorithm>

#include "stack/sip/timers.hpp"

namespace mcptt::sip {

Subscriber::Subscriber(Endpoint& endpoint, const Request& request, Handlers handlers)
    : endpoint_(endpoint),
      local_tag_(tag_of(request.from)),
      call_id_(request.call_id),
      handlers_(std::move(handlers)),
      awaited_notify_(endpoint.loop().clock()),
      own_cseq_(request.cseq),
      refresh_(endpoint.loop().clock()) {
  awaited_notify_.start(transaction_timeout, [this] { end(Refusal{.status = 408}); });  // timer N
}

std::shared_ptr<Subscriber> Subscriber::subscribe(Endpoint& endpoint, Request request,
                                                  const Destination& destination, Handlers handlers) {
  auto subscriber = std::make_shared<Subscriber>(endpoint, request, std::move(handlers));
  endpoint.add_usage(subscriber->local_tag_, subscriber);
  subscriber->send(std::move(request), destination);
  return subscriber;
}

std::shared_ptr<Subscriber> Subscriber::keep_up(Endpoint& endpoint, Request request,
                                                const Destination& destination, Handlers handlers,
                                                Upkeep upkeep) {
  request.draft = upkeep.headers;
  request.draft.add("Expires", upkeep.seconds);
  auto subscriber = subscribe(endpoint, std::move(request), destination, std::move(handlers));
  subscriber->upkeep_ = std::move(upkeep);
  return subscriber;
}

void Subscriber::send(Request request, const Destination& destination) {
  const auto on_response = [weak = weak_from_this()](const Message& response, const Flow&) {
    if (const auto self = weak.lock(); self && !response.is_provisional()) self->on_final(response);
  };
  endpoint_.client_transactions().send(std::move(request), destination, on_response);
}

void Subscriber::send_in_dialog(std::uint32_t seconds) {
  Request request = dialog_->request(Method::subscribe, upkeep_->headers);
  request.cseq = ++own_cseq_;  // the dialog has not seen the first SUBSCRIBE
  request.draft.add("Expires", seconds);
  send(std::move(request), endpoint_.destination(*dialog_));
}

void Subscriber::on_final(const Message& response) {
  if (!response.is_success()) return end(read_refusal(response));
  if (upkeep_) refresh_within(std::min(response.seconds("Expires").value_or(UINT32_MAX), upkeep_->seconds));
}

// Ten minutes early, or halfway through a short one, as TS 24.229 5.1.1.3 has a UE do.
void Subscriber::refresh_within(std::uint32_t seconds) {
  if (!handlers_.notified) return;
  const Duration left = std::chrono::seconds(std::max(seconds, 1U));
  refresh_.start(left - std::min<Duration>(left / 2, 10min), [this] {
    // Timer N bounds the wait for the NOTIFY that makes the dialog.
    dialog_ ? refresh() : refresh_within(1);
  });
}

void Subscriber::refresh() {
  if (dialog_) send_in_dialog(upkeep_->seconds);
}

void Subscriber::unsubscribe() {
  if (!dialog_) return abandon();
  handlers_ = {};
  refresh_.stop();
  send_in_dialog(0);
  awaited_notify_.start(transaction_timeout, [this] { end(std::nullopt); });
}

void Subscriber::receive(IncomingRequest request) {
  const Message& notify = request.message();
  if (upkeep_ && !upkeep_->is_notifier(request.flow()))
    return endpoint_.refuse(request, {.status = 403, .text = "this source is not the notifier"});
  const bool ours =
      notify.method == Method::notify && notify.call_id == call_id_ && (!dialog_ || dialog_->matches(notify));
  request.respond(ours ? 200 : 481);
  // One that was overtaken is out of date. An event with partial state has versions that show the gap.
  if (!ours || (last_cseq_ && notify.cseq <= *last_cseq_)) return;
  last_cseq_ = notify.cseq;
  const bool last = equals_ignoring_case(notify.token("Subscription-State"), "terminated");
  if (last) dialog_.reset();
  if (const auto notified = handlers_.notified) {
    awaited_notify_.stop();
    if (upkeep_ && !last) follow_dialog(request);
    notified(notify);
  }
  if (last) end(std::nullopt);
}

void Subscriber::follow_dialog(const IncomingRequest& request) {
  const Message& notify = request.message();
  if (!dialog_) dialog_ = Dialog::as_server(notify, local_tag_, request.flow());
  dialog_->refresh_target(notify);
  dialog_->follow(notify, request.flow());
  const auto left = find_parameter(notify.header("Subscription-State").value_or(""), "expires");
  if (const auto seconds = parse_number<std::uint32_t>(left.value_or("")))
    refresh_within(std::min(*seconds, upkeep_->seconds));
}

void Subscriber::end(const std::optional<Refusal>& refusal) {
  const auto self = shared_from_this();
  const auto ended = handlers_.ended;
  abandon();
  if (ended) ended(refusal);
}

void Subscriber::abandon() {
  handlers_ = {};
  dialog_.reset();
  awaited_notify_.stop();
  refresh_.stop();
  endpoint_.remove_usage(local_tag_);
}

}  // namespace mcptt::sip
