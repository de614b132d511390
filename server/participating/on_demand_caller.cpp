#include "server/participating/on_demand_caller.hpp"

namespace mcptt::server {

OnDemandCaller::OnDemandCaller(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot,
                               const Binding& device, sip::IncomingRequest invite)
    : OnDemandLeg(registry, std::move(slot), device) {
  session_ = sip::Session::invited(registry.endpoint, std::move(invite), {}, *this);
}

void OnDemandCaller::join(const std::string& session, Leg::Observer& observer) {
  observer_ = &observer;
  session_->set_contact({session, sip::focus_tags});
}

void OnDemandCaller::progress(int status, const Content& content) {
  session_->progress(status, write(content));
}

void OnDemandCaller::answer(const McpttId& callee, const Content& answer) {
  connected_to_ = callee;
  session_->answer(write(answer));
}

void OnDemandCaller::refuse(const sip::Refusal& refusal, const Content& content) {
  session_->refuse(refusal, write(content));
}

}  // namespace mcptt::server
