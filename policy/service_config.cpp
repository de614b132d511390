#include "policy/service_config.hpp"

#include <algorithm>

#include "policy/entries.hpp"
#include "policy/xml_duration.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/sip/resource_priority.hpp"

namespace mcptt::policy {
namespace {

using bodies::XmlElement;

// Zero stands for no limit.
Result<Duration> read_time_limit(XmlElement element) {
  auto duration = parse_xml_duration(element.text());
  if (!duration) return element.refuse(duration.error().message);
  if (*duration < 0s) return element.refuse("is negative");
  return duration;
}

Result<std::optional<Duration>> read_max_duration(XmlElement element) {
  return read_time_limit(element).map(
      [](Duration limit) { return limit == 0s ? std::nullopt : std::optional(limit); });
}

Result<Duration> read_timer(XmlElement element) {
  auto duration = read_time_limit(element);
  if (duration && *duration < 1ms) return element.refuse("must be at least a millisecond");
  return duration;
}

Result<std::uint16_t> read_count(XmlElement element) { return element.number<std::uint16_t>(); }
Result<std::uint16_t> read_positive_count(XmlElement element) { return element.number<std::uint16_t>(1); }
Result<bool> read_demand(XmlElement element) { return element.text().empty() ? true : element.boolean(); }
Result<unsigned> read_priority_levels(XmlElement element) { return element.number(4, 256); }

// RFC 4412 3.1
Result<std::string> read_dotless_token(XmlElement parent, std::string_view name) {
  const auto element = parent.child(name);
  if (!element) return parent.refuse("has no <" + std::string(name) + ">");
  const auto text = element.text();
  if (!sip::is_dotless_token(text)) return element.refuse("is not a SIP token without a dot");
  return std::string(text);
}

Result<std::string> read_resource_priority(XmlElement element) {
  const auto space = read_dotless_token(element, "resource-priority-namespace");
  if (!space) return fail(space);
  return read_dotless_token(element, "resource-priority-priority").map([&](const std::string& priority) {
    return *space + "." + priority;
  });
}

Result<> read_alias_definition(XmlElement entry, ServiceConfig& config) {
  for (const std::string_view name : {"functional-alias", "max-simultaneous-activations"}) {
    if (!entry.child(name)) return entry.refuse("has no <" + std::string(name) + ">");
  }
  const auto alias = read_uri<FunctionalAlias>(entry.child("functional-alias"));
  if (!alias) return fail(alias);
  const auto most = entry.child("max-simultaneous-activations").number<unsigned>(1);
  if (!most) return fail(most);
  const auto take_over = entry.child("allow-takeover") ? entry.child("allow-takeover").boolean() : false;
  if (!take_over) return fail(take_over);
  std::vector<McpttId> users;
  if (auto read = read_entries(entry.child("mcptt-user-list").children("entry"), users); !read) return read;
  const bool is_new =
      config.aliases.try_emplace(*alias, AliasDefinition{*most, *take_over, UserList(std::move(users))})
          .second;
  return is_new ? Result<>() : entry.refuse("repeats an alias");
}

// TS 24.484 8.4.2.7. The first fault is the one reported.
Result<> read_on_network(XmlElement network, ServiceConfig& config) {
  Result<> outcome;
  const auto set = [&](auto& setting, XmlElement element, auto read) {
    if (element && outcome) outcome = read(element).map([&](auto value) { setting = std::move(value); });
  };

  const auto call = network.child("private-call");
  set(config.floor.inactivity, call.child("hang-time"), read_time_limit);
  set(config.max_duration_with_floor_control, call.child("max-duration-with-floor-control"),
      read_max_duration);
  set(config.max_duration_without_floor_control, call.child("max-duration-without-floor-control"),
      read_max_duration);
  set(config.priority_levels, network.child("num-levels-priority-hierarchy"), read_priority_levels);
  set(config.floor.stop_talking, network.child("transmit-time").child("time-limit"), read_timer);
  set(config.floor.queue_depth, network.child("floor-control-queue").child("depth"), read_count);

  const auto timers = network.child("fc-timers-counters");
  set(config.floor.end_of_rtp, timers.child("T1-end-of-rtp-media"), read_timer);
  set(config.floor.grace, timers.child("T3-stop-talking-grace"), read_timer);
  set(config.floor.repeat_idle, timers.child("T7-floor-idle"), read_timer);
  set(config.floor.repeat_revoke, timers.child("T8-floor-revoke"), read_timer);
  set(config.floor.repeat_grant, timers.child("T20-floor-granted"), read_timer);
  set(config.floor.idle_sends, timers.child("C7-floor-idle"), read_positive_count);
  set(config.floor.grant_sends, timers.child("C20-floor-granted"), read_positive_count);
  set(config.session_control.repeat_connect, timers.child("T55-connect"), read_timer);
  set(config.session_control.repeat_disconnect, timers.child("T56-disconnect"), read_timer);
  set(config.session_control.connect_sends, timers.child("C55-connect"), read_positive_count);
  set(config.session_control.disconnect_sends, timers.child("C56-disconnect"), read_positive_count);

  const auto protection = network.child("signalling-protection");
  set(config.demands_confidentiality, protection.child("confidentiality-protection"), read_demand);
  set(config.demands_integrity, protection.child("integrity-protection"), read_demand);

  set(config.emergency_resource_priority, network.child("emergency-resource-priority"),
      read_resource_priority);
  set(config.normal_resource_priority, network.child("normal-resource-priority"), read_resource_priority);
  set(config.max_authorizations, network.child("anyExt").child("max-simultaneous-authorizations"),
      read_positive_count);
  set(config.max_immediate_forwardings, network.child("anyExt").child("max-immediate-forwardings"),
      read_positive_count);
  set(config.emergency_time_limit, network.child("emergency-call").child("private-cancel-timeout"),
      read_max_duration);
  for (const auto entry :
       network.child("anyExt").child("functional-alias-list").children("functional-alias-entry")) {
    if (outcome) outcome = read_alias_definition(entry, config);
  }
  return outcome;
}

}  // namespace

Result<ServiceConfig> parse_service_config(std::string_view xml) {
  const auto document = bodies::XmlDocument::parse(xml, "service-configuration-info");
  if (!document) return fail(document);
  const auto parameters = document->root().child("service-configuration-params");
  ServiceConfig config{.domain = std::string(parameters.attribute("domain"))};
  for (const auto network : parameters.children("on-network")) {
    if (const auto done = read_on_network(network, config); !done) return fail(done);
  }
  return config;
}

}  // namespace mcptt::policy
