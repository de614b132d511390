#include "server/participating/on_demand_caller.hpp"

namespace mcptt::server {

OnDemandCaller::OnDemandCaller(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot,
                               const Binding& device, sip::IncomingRequest invite)
    : OnDemandLeg(registry, std::move(slot), device) {
  if (registry.access.behind_core()) charge_as_caller(invite.message());
  begin_dialog(sip::Session::invited(registry.endpoint, std::move(invite), {}, *this));
}

void OnDemandCaller::join(const std::string& session_name, Leg::Observer& observer) {
  report_to(observer);
  dialog().set_contact({session_name, sip::focus_tags});
}

void OnDemandCaller::progress(int status, const Content& content) {
  dialog().progress(status, write(content));
}

void OnDemandCaller::answer(const McpttId& callee, const Content& answer) {
  note_answer(callee, answer);
  dialog().answer(write(answer));
  end_of_setup();
}

void OnDemandCaller::refuse(const sip::Refusal& refusal, const Content& content) {
  note_refusal(refusal, content);
  dialog().refuse(refusal, write(content));
}

}  // namespace mcptt::server
