#pragma once

#include <functional>
#include <memory>
#include <string>

#include "stack/sip/endpoint.hpp"

namespace mcptt::sip {

// The notifier's end of a subscription (RFC 6665 4.2). Each NOTIFY carries the whole state, so changes that
// come while one is unanswered go out together in the next.
class Subscription final : public DialogUsage, public std::enable_shared_from_this<Subscription> {
 public:
  struct Handlers {
    std::function<Draft()> state;
    std::function<void()> ended;  // by expiry, by the subscriber, or by a NOTIFY that failed
  };

  // Answers the SUBSCRIBE and sends the first NOTIFY. Null when that was all, because it asked for Expires 0.
  static std::shared_ptr<Subscription> accept(Endpoint& endpoint, IncomingRequest request,
                                              LocalContact contact, Handlers handlers);
  Subscription(Endpoint& endpoint, const IncomingRequest& request, LocalContact contact, Handlers handlers);

  void notify();
  Replaces dialog_name() const { return dialog_.name(); }
  // The last NOTIFY, with a reason of RFC 6665 4.1.3. No handler is called afterwards.
  void terminate(std::string_view reason);

 private:
  void receive(IncomingRequest request) override;
  bool renew(IncomingRequest& request);
  void expire();
  void send_notify(const std::string& subscription_state);
  void on_notify_response(const Message& response);
  void close();

  Endpoint& endpoint_;
  std::string local_tag_;
  std::string event_;
  LocalContact contact_;
  Handlers handlers_;
  Dialog dialog_;
  Instant expires_at_;
  Timer expiry_;
  bool notifying_ = false;
  bool changed_ = false;
};

}  // namespace mcptt::sip
