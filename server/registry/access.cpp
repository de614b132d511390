// Who sent a request.
#include "server/registry/access.hpp"

#include <algorithm>

#include "stack/sip/header_grammar.hpp"

namespace mcptt::server {
namespace {

// RFC 5502, TS 24.229 5.7.1.3A. In the terminating case the header names the recipient instead.
std::optional<sip::NameAddress> originating_served_user(const sip::Message& request) {
  const auto header = request.header("P-Served-User");
  auto served = header ? sip::parse_name_address(*header) : std::nullopt;
  if (!served || !equals_ignoring_case(find_parameter(served->parameters, "sescase").value_or(""), "orig"))
    return std::nullopt;
  return served;
}

// Nothing when the host is in none of them.
std::optional<unsigned> longest_prefix(const Host& host, const std::vector<Subnet>& subnets) {
  std::optional<unsigned> longest;
  for (const auto& subnet : subnets) {
    if (subnet.contains(host)) longest = std::max(longest.value_or(0), subnet.prefix);
  }
  return longest;
}

}  // namespace

bool Access::is_core(const Flow& flow) const {
  const auto as_core = ims_ ? longest_prefix(flow.remote.host, ims_->trusted) : std::nullopt;
  return as_core && std::ranges::none_of(partners_, [&](const auto& partner) {
           return longest_prefix(flow.remote.host, partner.trusted) > as_core;
         });
}

std::vector<const Binding*> Access::devices_of_sender(const sip::Message& request, const Flow& flow) const {
  if (!ims_) return bindings_.at(flow);
  if (!is_core(flow)) return {};
  if (const auto served = originating_served_user(request))
    return bindings_.known_as(PublicIdentity::parse(served->uri).value_or(PublicIdentity()));
  for (const auto& asserted : request.asserted_identities) {
    const auto identity = PublicIdentity::parse(asserted.uri);
    if (!identity) continue;
    if (auto devices = bindings_.known_as(*identity); !devices.empty()) return devices;
  }
  return {};
}

std::vector<const Binding*> Access::devices_concerned(const sip::IncomingRequest& request) const {
  const sip::Message& message = request.message();
  if (message.method != sip::Method::register_ || !behind_core()) return devices_of_sender(request);
  return bindings_.at(PublicIdentity::parse(message.to.uri).value_or(PublicIdentity()));
}

sip::Decided<const Binding*> Access::sender(const sip::IncomingRequest& request,
                                            const std::optional<ClientId>& client) const {
  const auto devices = devices_of_sender(request);
  if (devices.empty()) return sip::refuse(sip::Warning::user_unknown, "the sender has no binding");
  for (const auto* device : devices) {
    if (device->client == client) return device;
  }
  return devices.front();
}

std::optional<PublicIdentity> Access::identity_of_sender(const sip::Message& request) const {
  if (!ims_) return PublicIdentity::parse(request.from.uri);
  if (const auto served = originating_served_user(request)) return PublicIdentity::parse(served->uri);
  // RFC 3325 9.1 allows a sip: and a tel: identity, in either order.
  std::optional<PublicIdentity> chosen;
  for (const auto& asserted : request.asserted_identities) {
    auto identity = PublicIdentity::parse(asserted.uri);
    if (identity && (!chosen || chosen->str().starts_with("tel:"))) chosen = std::move(identity);
  }
  return chosen;
}

}  // namespace mcptt::server
