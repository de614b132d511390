#include "stack/sip/subscriber.hpp"

#include "stack/sip/timers.hpp"

namespace mcptt::sip {

Subscriber::Subscriber(Endpoint& endpoint, const Request& request, Handlers handlers)
    : endpoint_(endpoint),
      local_tag_(tag_of(request.from)),
      call_id_(request.call_id),
      handlers_(std::move(handlers)),
      first_notify_(endpoint.loop().clock()) {
  first_notify_.start(transaction_timeout, [this] { end(Refusal{.status = 408}); });  // timer N
}

std::shared_ptr<Subscriber> Subscriber::subscribe(Endpoint& endpoint, Request request,
                                                  const Destination& destination, Handlers handlers) {
  auto subscriber = std::make_shared<Subscriber>(endpoint, request, std::move(handlers));
  endpoint.add_usage(subscriber->local_tag_, subscriber);
  const auto on_response = [weak = subscriber->weak_from_this()](const Message& response, const Flow&) {
    if (const auto self = weak.lock(); self && response.status >= 300) self->end(read_refusal(response));
  };
  endpoint.client_transactions().send(std::move(request), destination, on_response);
  return subscriber;
}

void Subscriber::receive(IncomingRequest request) {
  const Message& notify = request.message();
  const bool ours = notify.method == Method::notify && notify.call_id == call_id_;
  request.respond(ours ? 200 : 481);
  // Each NOTIFY holds the whole state, so one that was overtaken says nothing new.
  if (!ours || (last_cseq_ && notify.cseq <= *last_cseq_)) return;
  last_cseq_ = notify.cseq;
  first_notify_.stop();
  const auto notified = handlers_.notified;
  notified(notify);
  if (equals_ignoring_case(notify.token("Subscription-State"), "terminated")) end(std::nullopt);
}

void Subscriber::end(const std::optional<Refusal>& refusal) {
  const auto self = shared_from_this();
  const auto ended = handlers_.ended;
  abandon();
  if (ended) ended(refusal);
}

void Subscriber::abandon() {
  handlers_ = {};
  first_notify_.stop();
  endpoint_.remove_usage(local_tag_);
}

}  // namespace mcptt::sip
