// The terminating participating function's part in the services that travel in MESSAGE.
#include <algorithm>
#include <utility>

#include "policy/redirection.hpp"
#include "server/participating/client_leg.hpp"
#include "server/participating/device_choice.hpp"
#include "server/participating/terminating_function.hpp"
#include "server/registry/partners.hpp"
#include "server/trace/tracer.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {
namespace {

std::optional<FunctionalAlias> partners_alias_in(const config::Settings& settings,
                                                 const bodies::McpttInfo& info) {
  if (info.forwarding_target_is_alias != true) return std::nullopt;
  const auto alias = FunctionalAlias::parse(info.forwarding_original_target.value_or(""));
  return alias && partner_of(settings, *alias) != nullptr ? alias : std::nullopt;
}

policy::Hops hops_after(const ServiceMessage& message) {
  using Kind = policy::Redirection::Kind;
  const auto& reason = message.info.forwarding_reason;
  Kind kind = Kind::manual;
  if (reason == bodies::forwarding_reason::immediate) kind = Kind::immediate;
  if (reason == bodies::forwarding_reason::no_answer) kind = Kind::no_answer;
  if (message.type.service == bodies::Service::transfer) kind = Kind::transfer;
  policy::Hops hops = message.hops;
  hops.chain.push_back({kind, message.sender});
  return hops;
}

std::optional<Grant> grant_in(const config::Settings& settings, const ServiceMessage& message) {
  using bodies::Service;
  const auto service = message.type.service;
  if (message.type.is_response || (service != Service::transfer && service != Service::forwarding))
    return std::nullopt;
  return Grant{service == Service::transfer ? Grant::Kind::transfer : Grant::Kind::forwarding,
               *message.info.called_party_id, message.info.replaces.value_or(""), hops_after(message),
               partners_alias_in(settings, message.info)};
}

// A request about a call is for the device in that call alone. A response may be awaited at any device.
std::vector<ReachableDevice> devices_for(const Registry& registry, const ServiceMessage& message) {
  if (!message.device.empty()) return only_device(registry, message.recipient, message.device);
  if (message.type.is_response) return reachable_devices(registry, message.recipient);
  auto devices = devices_for_calls(registry, message.recipient);
  devices.resize(std::min<std::size_t>(devices.size(), 1));
  return devices;
}

}  // namespace

// Finds the device that a transfer or a forwarding is for. A request gives a grant, so one from another
// server must be about a call that this one knows of.
sip::Decided<> TerminatingFunction::match_with_call(ServiceMessage& message) const {
  using bodies::Service;
  const bool must_match = message.from_peer && !message.type.is_response;
  if (message.type.service == Service::transfer) {
    const auto* leg = slots_.connected_leg(message.recipient, message.sender);
    if (leg != nullptr) message.device = leg->client();
    if (!must_match) return {};
    if (leg == nullptr) return sip::refuse(sip::Warning::no_transfer, "the two are in no call");
    const McpttId& target = *message.info.called_party_id;
    if (!message.info.replaces || !is_ours(registry_.settings, registry_.directory, target)) return {};
    if (registry_.bindings.is_served_elsewhere(target)) return {};
    const auto* replaced = slots_.leg_in_dialog(target, *message.info.replaces);
    if (replaced != nullptr && replaced->connected_to() == message.sender) return {};
    return sip::refuse(sip::Warning::no_transfer, "replaces-header-value names no call of the transferor");
  }
  if (message.type.service != Service::forwarding || !must_match) return {};
  const auto* call = unanswered_call(message.recipient, message.sender);
  if (call == nullptr)
    return sip::refuse(sip::Warning::no_forwarding, "the recipient is not calling the sender");
  auto hops =
      policy::one_more_hop(call->hops, message.info.forwarding_reason == bodies::forwarding_reason::immediate,
                           registry_.directory.service_config().max_immediate_forwardings);
  if (!hops) return fail(hops);
  if (hops->first_callee.empty()) hops->first_callee = message.sender;
  message.hops = std::move(*hops);
  message.device = call->callers_device;
  return {};
}

const policy::CallRequest* TerminatingFunction::unanswered_call(const McpttId& caller,
                                                                const McpttId& callee) const {
  const policy::CallRequest* newest = placed_.forwarded(caller, callee);
  for (const auto* leg : slots_.legs_of(caller)) {
    const PlacedCall* placed = leg->placed();
    if (placed != nullptr && placed->is_to(callee) && leg->connected_to().empty()) newest = &placed->call();
  }
  return newest;
}

sip::Decided<> TerminatingFunction::deliver(ServiceMessage message, Delivered delivered) {
  const auto decided = [&](sip::Decided<> outcome) {
    if (registry_.tracer.is_on()) {
      registry_.tracer.decide({"Incoming MESSAGE",
                               message.sender,
                               message.recipient,
                               {},
                               message.info.request_type.value_or(message.info.response_type.value_or(""))},
                              outcome);
    }
    return outcome;
  };
  if (auto matched = match_with_call(message); !matched) return decided(std::move(matched));
  const McpttId& recipient = message.recipient;
  const auto devices = devices_for(registry_, message);
  if (devices.empty()) {
    const bool bound = !registry_.bindings.of(recipient).empty();
    return decided(sip::refuse(bound ? 480 : 404,
                               bound ? "the recipient cannot be reached" : "the recipient is not logged on"));
  }
  auto allowed = decided({});
  auto given = grant_in(registry_.settings, message);
  const auto grant = given ? std::optional(grants_.add(recipient, std::move(*given))) : std::nullopt;
  sip::ClientTransactions::OnResponse on_response =
      [this, recipient, grant, delivered = std::move(delivered)](const sip::Message& response, const Flow&) {
        if (response.is_provisional()) return;
        if (response.is_success()) return delivered({});
        if (grant) grants_.withdraw(recipient, *grant);
        delivered(tl::unexpected(as_seen_by_other_party(response)));
      };

  message.info.calling_user_id = message.sender;
  message.info.request_uri = recipient;
  auto draft =
      sip::with_content({.info = std::move(message.info)}, asserting_our_identity(registry_.settings));
  if (registry_.access.behind_core())
    sip::add_charging_vector(draft, {message.charging_id, registry_.settings.domain});
  for (const auto& device : devices) {
    registry_.endpoint.client_transactions().send(
        request_to(registry_, sip::Method::message, device.path, draft), device.path.destination,
        std::exchange(on_response, nullptr));
  }
  return allowed;
}

}  // namespace mcptt::server
