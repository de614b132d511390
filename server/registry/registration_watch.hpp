#pragma once

#include "server/registry/registry.hpp"
#include "stack/base/growing_pauses.hpp"
#include "stack/bodies/reginfo.hpp"
#include "stack/sip/subscriber.hpp"

namespace mcptt::server {

// TS 24.229 5.7.1.1 and RFC 3680: the subscription to the core's reg event for one bound identity.
class RegistrationWatch {
 public:
  class Owner {
   public:
    // It has no subscription, or one in doubt, and waits for subscribe().
    virtual void on_ready(const PublicIdentity& identity) = 0;
    // This may destroy the watch.
    virtual void on_deregistered(PublicIdentity identity) = 0;

   protected:
    ~Owner() = default;
  };

  RegistrationWatch(const Registry& registry, Owner& owner, PublicIdentity identity);
  RegistrationWatch(const RegistrationWatch&) = delete;
  RegistrationWatch& operator=(const RegistrationWatch&) = delete;
  ~RegistrationWatch();

  // Unless it has a subscription already. One that is in doubt is refreshed.
  void subscribe();
  // The core may have lost the subscription, if there is one.
  void doubt();
  void unsubscribe();
  // Whether it is subscribed at another S-CSCF than the one that now serves the identity.
  bool is_misplaced() const;

 private:
  void on_notify(const sip::Message& notify);
  void apply(const bodies::RegInfo& info);
  void on_ended(const std::optional<sip::Refusal>& refusal);
  void warn(std::string_view event, std::string_view reason) const;

  const Registry& registry_;
  Owner& owner_;
  PublicIdentity identity_;
  std::string route_;
  std::shared_ptr<sip::Subscriber> subscriber_;
  std::optional<std::uint32_t> version_;
  bool awaits_full_state_ = false;
  bool in_doubt_ = false;
  bool failing_ = false;
  GrowingPauses pauses_;
  Timer pause_;
};

}  // namespace mcptt::server
