#include "server/participating/on_demand_callee.hpp"

#include "server/trace/tracer.hpp"

namespace mcptt::server {

OnDemandCallee::OnDemandCallee(const Registry& registry, Forwarding& forwarding, DeviceToRing callee)
    : OnDemandLeg(registry, std::move(callee.slot), *callee.device.binding),
      forwarding_(forwarding),
      path_(std::move(callee.device.path)),
      setting_(callee.setting) {}

// TS 24.379 6.3.2.2.3, and 11.1.1.3.2 steps 11 to 13
void OnDemandCallee::invite(const Invitation& invitation, Leg::Observer& observer) {
  report_to(observer);
  begin_ringing(forwarding_, invitation.call);
  if (registry().access.behind_core()) charge_as_callee(invitation.charging_id);
  send_invite(invitation);
}

void OnDemandCallee::send_invite(const Invitation& invitation) {
  auto request = request_to(registry(), sip::Method::invite, path_, write(invitation.content));
  add_call_headers(request, invitation);
  sip::Commencement commencement = invitation.call.commencement;
  if (!commencement.privileged && !commencement.requested) commencement.requested = setting_;
  sip::add_commencement(request.draft, commencement);
  if (registry().tracer.is_on())
    registry().tracer.follow(user(), {request.call_id, std::string(sip::tag_of(request.from))},
                             invitation.reference);
  begin_dialog(sip::Session::invite(registry().endpoint, std::move(request), path_.destination,
                                    {invitation.session, sip::focus_tags}, *this));
}

}  // namespace mcptt::server
