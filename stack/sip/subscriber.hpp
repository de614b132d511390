#pragma once

#include <functional>
#include <memory>
#include <string>

#include "stack/sip/endpoint.hpp"

namespace mcptt::sip {

// The subscriber's end of a subscription (RFC 6665 4.1).
class Subscriber final : public DialogUsage, public std::enable_shared_from_this<Subscriber> {
 public:
  struct Handlers {
    std::function<void(const Message& notify)> notified;
    // With the refusal of a SUBSCRIBE, or with nothing after the last NOTIFY.
    std::function<void(const std::optional<Refusal>&)> ended;
  };

  struct Upkeep {
    Draft headers;  // of every SUBSCRIBE, but for Expires
    std::uint32_t seconds = 0;
    std::function<bool(const Flow&)> is_notifier;  // a NOTIFY from anywhere else gets 403
  };

  // It sends nothing in the dialog: MCPTT's own events are subscribed to for ever, or fetched once.
  static std::shared_ptr<Subscriber> subscribe(Endpoint& endpoint, Request request,
                                               const Destination& destination, Handlers handlers);
  // It is refreshed before it expires. `upkeep` supplies the request's headers.
  static std::shared_ptr<Subscriber> keep_up(Endpoint& endpoint, Request request,
                                             const Destination& destination, Handlers handlers,
                                             Upkeep upkeep);
  Subscriber(Endpoint& endpoint, const Request& request, Handlers handlers);

  // For one that is kept up: draws a NOTIFY with the whole state (4.1.2.2).
  void refresh();
  // For one that is kept up (4.1.2.3). No handler is called afterwards.
  void unsubscribe();
  // No handler is called afterwards, and a further NOTIFY gets 481, which ends it at the notifier.
  void abandon();

 private:
  void receive(IncomingRequest request) override;
  void follow_dialog(const IncomingRequest& request);
  void send(Request request, const Destination& destination);
  void send_in_dialog(std::uint32_t seconds);
  void on_final(const Message& response);
  void refresh_within(std::uint32_t seconds);
  void end(const std::optional<Refusal>& refusal);

  Endpoint& endpoint_;
  std::string local_tag_;
  std::string call_id_;
  Handlers handlers_;
  std::optional<std::uint32_t> last_cseq_;
  Timer awaited_notify_;

  std::optional<Upkeep> upkeep_;
  std::optional<Dialog> dialog_;  // from the first NOTIFY to the last (4.4.1)
  std::uint32_t own_cseq_;
  Timer refresh_;
};

}  // namespace mcptt::sip
