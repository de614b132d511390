#pragma once

#include <functional>
#include <memory>
#include <string>

#include "stack/sip/endpoint.hpp"

namespace mcptt::sip {

// The subscriber's end of a subscription (RFC 6665 4.1). It sends nothing in the dialog: MCPTT subscribes for
// ever or fetches once, and makes a new subscription when one has ended.
class Subscriber final : public DialogUsage, public std::enable_shared_from_this<Subscriber> {
 public:
  struct Handlers {
    std::function<void(const Message& notify)> notified;
    // With the refusal of the SUBSCRIBE, or with nothing after the last NOTIFY.
    std::function<void(const std::optional<Refusal>&)> ended;
  };

  static std::shared_ptr<Subscriber> subscribe(Endpoint& endpoint, Request request,
                                               const Destination& destination, Handlers handlers);
  Subscriber(Endpoint& endpoint, const Request& request, Handlers handlers);

  // No handler is called afterwards, and a further NOTIFY gets 481, which ends it at the notifier.
  void abandon();

 private:
  void receive(IncomingRequest request) override;
  void end(const std::optional<Refusal>& refusal);

  Endpoint& endpoint_;
  std::string local_tag_;
  std::string call_id_;
  Handlers handlers_;
  std::optional<std::uint32_t> last_cseq_;
  Timer first_notify_;
};

}  // namespace mcptt::sip
