#pragma once

#include "server/participating/client_leg.hpp"
#include "server/participating/device_watch.hpp"

namespace mcptt::server {

// A client that is reached by a SIP session of the call's own: INVITE to begin, BYE to end.
class OnDemandLeg : public ClientLeg {
 public:
  bool is_in_dialog(const sip::Replaces& name) const override {
    return !connected_to().empty() && dialog_->dialog_name().is_same_dialog(name);
  }
  void check_device() override {
    watch_.check(registry(), registry().bindings.find(user(), client()), *dialog_,
                 [this] { report_device_lost(); });
  }
  std::optional<Host> client_host() const override { return watch_.host(); }
  void release(const Content& farewell) override { dialog_->end(write(farewell)); }

 protected:
  OnDemandLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device)
      : ClientLeg(registry, std::move(slot), device), watch_(registry.clock(), device) {}

  sip::Session& dialog() override { return *dialog_; }
  void begin_dialog(sip::Session::Handle dialog) { dialog_ = std::move(dialog); }

 private:
  DeviceWatch watch_;
  sip::Session::Handle dialog_;
};

}  // namespace mcptt::server
