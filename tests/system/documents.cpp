#include "tests/system/documents.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <stdexcept>

namespace mcptt::test {
namespace {

std::string user_list(std::string_view element, const std::vector<std::string>& names) {
  std::string entries;
  for (const auto& name : names) {
    entries += fmt::format("<PrivateCallURI><uri-entry>{}</uri-entry></PrivateCallURI>", uri_of(name));
  }
  return names.empty() ? "" : fmt::format("<{0}>{1}</{0}>", element, entries);
}

}  // namespace

Layout usual_layout() {
  static const Layout layout = [] {
    const char* given = std::getenv("MCPTT_LAYOUT");  // NOLINT(concurrency-mt-unsafe): no test sets it
    const std::string_view name = given != nullptr ? given : "";
    if (name == "roles") return Layout::roles;
    if (name == "partner") return Layout::partner;
    if (name == "cluster") return Layout::cluster;
    if (!name.empty()) throw std::runtime_error("MCPTT_LAYOUT must be roles, partner or cluster");
    return Layout::one_node;
  }();
  return layout;
}

std::string uri_of(std::string_view name) {
  if (name.find(':') != std::string_view::npos) return std::string(name);
  const bool abroad = usual_layout() == Layout::partner && name != "alice";
  return fmt::format("sip:{}@{}", name, abroad ? partner_domain : "mcptt.example.org");
}

McpttId id_of(std::string_view name) { return McpttId::parse(uri_of(name)).value(); }

std::string ProfileDocument::xml() const {
  std::string actions;
  for (const auto& permission : permissions) actions += fmt::format("<{0}>true</{0}>", permission);
  return fmt::format(R"(<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0"
    xmlns:cp="urn:ietf:params:xml:ns:common-policy" XUI-URI="{0}" user-profile-index="0">
<Status>{1}</Status>
<Common index="0"><MCPTTUserID><uri-entry>{0}</uri-entry></MCPTTUserID><PrivateCall>{2}{3}</PrivateCall></Common>
<OnNetwork index="0">{4}<anyExt>{5}{6}</anyExt></OnNetwork>
<cp:ruleset><cp:rule id="r"><cp:actions>{7}</cp:actions></cp:rule></cp:ruleset>
</mcptt-user-profile>)",
                     uri_of(name), enabled, user_list("PrivateCallList", call_list), private_call, on_network,
                     user_list("IncomingPrivateCallList", incoming_list), extensions, actions);
}

std::string service_config_xml(std::string_view on_network) {
  return fmt::format(R"(<service-configuration-info xmlns="urn:3gpp:ns:mcpttServiceConfig:1.0">
<service-configuration-params domain="mcptt.example.org"><on-network>{}</on-network>
</service-configuration-params></service-configuration-info>)",
                     on_network);
}

std::string mcptt_info_xml(std::string_view parameters) {
  return fmt::format(
      R"(<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>{}</mcptt-Params></mcpttinfo>)",
      parameters);
}

std::string resource_list_xml(const std::vector<std::string>& names) {
  std::string entries;
  for (const auto& name : names) entries += fmt::format(R"(<entry uri="{}"/>)", uri_of(name));
  return fmt::format(
      R"(<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>{}</list></resource-lists>)",
      entries);
}

std::string poc_settings_xml(std::string_view client_id, std::string_view answer_mode) {
  return fmt::format(R"(<poc-settings xmlns="urn:oma:params:xml:ns:poc:poc-settings"><entity id="{}">
<am-settings><answer-mode>{}</answer-mode></am-settings></entity></poc-settings>)",
                     client_id, answer_mode);
}

std::string sdp_text(std::string_view host, unsigned port, std::string_view floor,
                     std::string_view direction) {
  const auto* family = host.find(':') == std::string_view::npos ? "IP4" : "IP6";
  auto text = fmt::format(
      "v=0\r\no=- 1 1 IN {0} {1}\r\ns=-\r\nc=IN {0} {1}\r\nt=0 0\r\nm=audio {2} RTP/AVP 97\r\ni=speech\r\n"
      "a=rtpmap:97 AMR-WB/16000/1\r\na={3}\r\n",
      family, host, port, direction);
  if (floor != "none")
    text += fmt::format("m=application {} udp MCPTT\r\na=fmtp:MCPTT {}\r\n", port + 2, floor);
  return text;
}

Part sdp_part(std::string text) { return {"application/sdp", std::move(text)}; }

Part info_part(std::string_view parameters) {
  return {"application/vnd.3gpp.mcptt-info+xml", mcptt_info_xml(parameters)};
}

Part list_part(const std::vector<std::string>& names) {
  return {"application/resource-lists+xml", resource_list_xml(names)};
}

Part multipart(const std::vector<Part>& parts) {
  std::string body;
  for (const auto& part : parts)
    body += fmt::format("--part\r\nContent-Type: {}\r\n\r\n{}\r\n", part.type, part.content);
  return {"multipart/mixed;boundary=part", body + "--part--\r\n"};
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  auto at = text.find(from);
  if (at == std::string::npos) throw std::invalid_argument("the text has no " + std::string(from));
  for (; at != std::string::npos; at = text.find(from, at + to.size())) text.replace(at, from.size(), to);
  return text;
}

}  // namespace mcptt::test
