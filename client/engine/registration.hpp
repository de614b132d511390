#pragma once

#include "client/engine/context.hpp"
#include "stack/bodies/body.hpp"

namespace mcptt::client {

// RFC 3261 10.2 and TS 24.229 5.1.1: our Contact at the registrar, which is an IMS core or the server itself.
class Registration {
 public:
  using OnOutcome = std::function<void(const sip::Decided<>&)>;

  // `on_lost` is told of a refresh that has failed. No further one follows.
  Registration(Context& context, std::function<void(const sip::Refusal&)> on_lost);

  // Registers, and then keeps refreshing. Refreshes go without the body, whose token may expire meanwhile.
  void begin(const bodies::Body& body, std::shared_ptr<const sip::Protection> protection,
             OnOutcome on_outcome);
  void end(OnOutcome on_outcome);
  // Stops refreshing, and ignores the answer to whatever is under way.
  void abandon();
  // The registrar has accepted our Contact, and has not been asked to remove it.
  bool is_held() const { return held_; }

 private:
  struct Exchange {
    sip::Request request;  // without its Expires and credentials
    bool removes = false;
    OnOutcome on_outcome;
    SipCredentials::Tries tries;
    bool lengthened = false;
  };

  sip::Request new_request();
  void send();
  void on_final(const sip::Message& response);
  bool lengthens(const sip::Message& response);
  sip::Decided<> conclude(const sip::Message& response, const Exchange& exchange);
  void refresh();

  Context& context_;
  std::function<void(const sip::Refusal&)> on_lost_;
  std::string call_id_;
  std::uint32_t cseq_ = 0;
  std::uint32_t seconds_ = 3600;  // that we ask for
  bool held_ = false;
  std::optional<Exchange> exchange_;
  Timer refresh_;
};

}  // namespace mcptt::client
