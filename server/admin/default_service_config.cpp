#include "server/admin/default_service_config.hpp"

#include <fmt/format.h>

#include "policy/service_config.hpp"

namespace mcptt::server {
namespace {

std::string xml_duration(Duration time) {
  return fmt::format("PT{}S", std::chrono::duration<double>(time).count());
}

std::string resource_priority_element(std::string_view kind, unsigned priority) {
  return fmt::format(R"(<{0}-resource-priority>
        <resource-priority-namespace>mcpttp</resource-priority-namespace>
        <resource-priority-priority>{1}</resource-priority-priority>
      </{0}-resource-priority>)",
                     kind, priority);
}

}  // namespace

// The schema demands the timers of group calls and three priorities, though we have no defaults for them.
std::string default_service_config(std::string_view domain) {
  const policy::ServiceConfig usual;
  const auto& floor = usual.floor;
  const auto& session = usual.session_control;
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
  <service-configuration-params domain="{}">
    <on-network>
      <private-call><hang-time>{}</hang-time></private-call>
      <num-levels-priority-hierarchy>{}</num-levels-priority-hierarchy>
      <transmit-time><time-limit>{}</time-limit></transmit-time>
      <floor-control-queue><depth>{}</depth></floor-control-queue>
      <fc-timers-counters>
        <T1-end-of-rtp-media>{}</T1-end-of-rtp-media>
        <T3-stop-talking-grace>{}</T3-stop-talking-grace>
        <T7-floor-idle>{}</T7-floor-idle>
        <T8-floor-revoke>{}</T8-floor-revoke>
        <T11-end-of-RTP-dual>PT4S</T11-end-of-RTP-dual>
        <T12-stop-talking-dual>PT30S</T12-stop-talking-dual>
        <T15-conversation>PT30S</T15-conversation>
        <T16-map-group-to-bearer>PT0.5S</T16-map-group-to-bearer>
        <T17-unmap-group-to-bearer>PT0.2S</T17-unmap-group-to-bearer>
        <T20-floor-granted>{}</T20-floor-granted>
        <T55-connect>{}</T55-connect>
        <T56-disconnect>{}</T56-disconnect>
        <C7-floor-idle>{}</C7-floor-idle>
        <C17-unmap-group-to-bearer>3</C17-unmap-group-to-bearer>
        <C20-floor-granted>{}</C20-floor-granted>
        <C55-connect>{}</C55-connect>
        <C56-disconnect>{}</C56-disconnect>
      </fc-timers-counters>
      <signalling-protection>
        <confidentiality-protection>{}</confidentiality-protection>
        <integrity-protection>{}</integrity-protection>
      </signalling-protection>
      {}
      {}
      {}
      <anyExt><max-immediate-forwardings>{}</max-immediate-forwardings></anyExt>
    </on-network>
  </service-configuration-params>
</service-configuration-info>
)",
      domain, xml_duration(floor.inactivity), usual.priority_levels, xml_duration(floor.stop_talking),
      floor.queue_depth, xml_duration(floor.end_of_rtp), xml_duration(floor.grace),
      xml_duration(floor.repeat_idle), xml_duration(floor.repeat_revoke), xml_duration(floor.repeat_grant),
      xml_duration(session.repeat_connect), xml_duration(session.repeat_disconnect), floor.idle_sends,
      floor.grant_sends, session.connect_sends, session.disconnect_sends, usual.demands_confidentiality,
      usual.demands_integrity, resource_priority_element("emergency", 15),
      resource_priority_element("imminent-peril", 8), resource_priority_element("normal", 4),
      usual.max_immediate_forwardings);
}

}  // namespace mcptt::server
