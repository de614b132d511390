// The terminating participating function's part in the services that travel in MESSAGE.
#include <algorithm>
#include <utility>

#include "server/participating/client_hop.hpp"
#include "server/participating/device_choice.hpp"
#include "server/participating/terminating_function.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {
namespace {

std::optional<Grant> grant_in(const ServiceMessage& message) {
  using bodies::Service;
  const auto service = message.type.service;
  if (message.type.is_response || (service != Service::transfer && service != Service::forwarding))
    return std::nullopt;
  return Grant{service == Service::transfer ? Grant::Kind::transfer : Grant::Kind::forwarding,
               *message.info.called_party_id, message.info.replaces.value_or(""), message.hops};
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

sip::Decided<> TerminatingFunction::deliver(ServiceMessage message, Delivered delivered) {
  const McpttId& recipient = message.recipient;
  const auto devices = devices_for(registry_, message);
  if (devices.empty()) {
    const bool bound = !registry_.bindings.of(recipient).empty();
    return sip::refuse(bound ? 480 : 404,
                       bound ? "the recipient cannot be reached" : "the recipient is not logged on");
  }
  auto given = grant_in(message);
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
  const auto draft = sip::with_content({.info = std::move(message.info)}, asserting_our_identity(registry_));
  for (const auto& device : devices) {
    registry_.endpoint.client_transactions().send(
        request_to(registry_, sip::Method::message, device.path, draft), device.path.destination,
        std::exchange(on_response, nullptr));
  }
  return {};
}

}  // namespace mcptt::server
