#include "stack/sip/subscription.hpp"

#include <utility>

namespace mcptt::sip {

Subscription::Subscription(Endpoint& endpoint, const IncomingRequest& request, LocalContact contact,
                           Handlers handlers)
    : endpoint_(endpoint),
      local_tag_(request.local_tag()),
      event_(request.message().header("Event").value_or("")),
      contact_(std::move(contact)),
      handlers_(std::move(handlers)),
      dialog_(Dialog::as_server(request.message(), local_tag_, request.flow())),
      expiry_(endpoint.loop().clock()) {}

std::shared_ptr<Subscription> Subscription::accept(Endpoint& endpoint, IncomingRequest request,
                                                   LocalContact contact, Handlers handlers) {
  auto subscription =
      std::make_shared<Subscription>(endpoint, request, std::move(contact), std::move(handlers));
  if (!subscription->renew(request)) {
    subscription->terminate("timeout");
    return nullptr;
  }
  endpoint.add_usage(subscription->local_tag_, subscription);
  subscription->notify();
  return subscription;
}

void Subscription::receive(IncomingRequest request) {
  if (!endpoint_.admit(dialog_, request)) return;
  if (request.message().method != Method::subscribe) {
    request.respond(481);
    return;
  }
  dialog_.refresh_target(request.message());
  renew(request) ? notify() : expire();
}

bool Subscription::renew(IncomingRequest& request) {
  const auto seconds = expiry_of(request.message());
  request.respond(200, Draft().contact(contact_).add("Expires", seconds));
  expires_at_ = endpoint_.loop().clock().now() + std::chrono::seconds(seconds);
  expiry_.start(std::chrono::seconds(seconds), [this] { expire(); });
  return seconds > 0;
}

void Subscription::notify() {
  changed_ = notifying_;
  if (notifying_ || !handlers_.state) return;
  const auto left = std::chrono::ceil<std::chrono::seconds>(expires_at_ - endpoint_.loop().clock().now());
  send_notify("active;expires=" + std::to_string(std::max<std::int64_t>(left.count(), 0)));
}

void Subscription::terminate(std::string_view reason) {
  if (!handlers_.state) return;
  send_notify("terminated;reason=" + std::string(reason));
  close();
}

void Subscription::expire() {
  const auto self = shared_from_this();
  const auto ended = handlers_.ended;
  terminate("timeout");
  ended();
}

void Subscription::send_notify(const std::string& subscription_state) {
  Draft draft = handlers_.state();
  draft.contact(contact_).add("Event", event_).add("Subscription-State", subscription_state);
  notifying_ = true;
  const auto on_response = [weak = weak_from_this()](const Message& response, const Flow&) {
    if (const auto self = weak.lock(); self && !response.is_provisional()) self->on_notify_response(response);
  };
  endpoint_.client_transactions().send(dialog_.request(Method::notify, std::move(draft)),
                                       endpoint_.destination(dialog_), on_response);
}

void Subscription::on_notify_response(const Message& response) {
  notifying_ = false;
  if (!handlers_.state) return;
  if (!response.is_success()) {
    const auto ended = handlers_.ended;
    close();
    ended();
  } else if (changed_) {
    notify();
  }
}

void Subscription::close() {
  handlers_ = {};
  expiry_.stop();
  endpoint_.remove_usage(local_tag_);
}

}  // namespace mcptt::sip
