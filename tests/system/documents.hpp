#pragma once

#include <set>
#include <string>
#include <vector>

#include "stack/base/identity.hpp"

// The documents that tests provision and send. They are written as text, not with the product's writers.
namespace mcptt::test {

// The service tests run once in each layout; the environment variable MCPTT_LAYOUT says which.
enum class Layout : std::uint8_t {
  one_node,
  roles,    // a participating node and a controlling one
  partner,  // Alice is in one system, and every other user and alias in its partner
  cluster,  // Alice is at one node, and every other user at another that shares its database
};
Layout usual_layout();
inline constexpr std::string_view partner_domain = "mcptt.partner.example";

// "bob" is sip:bob@mcptt.example.org, or in the partner's domain. A name with a colon is a URI already.
std::string uri_of(std::string_view name);
McpttId id_of(std::string_view name);

// By default the user may call anyone and be called by anyone, in either commencement mode.
struct ProfileDocument {
  std::string name;
  std::set<std::string> permissions{"allow-private-call", "allow-private-call-participation",
                                    "allow-automatic-commencement", "allow-manual-commencement"};
  std::vector<std::string> call_list;
  std::vector<std::string> incoming_list;
  std::string private_call;  // more XML, in Common/PrivateCall
  std::string on_network;    // in OnNetwork
  std::string extensions;    // in OnNetwork/anyExt
  bool enabled = true;

  std::string xml() const;
};

// `on_network` is the content of that element.
std::string service_config_xml(std::string_view on_network);

// `parameters` is the content of mcptt-Params.
std::string mcptt_info_xml(std::string_view parameters);
std::string resource_list_xml(const std::vector<std::string>& names);
std::string poc_settings_xml(std::string_view client_id, std::string_view answer_mode);

// AMR-WB as payload type 97 at `port`, and floor control two ports up unless `floor` is "none".
std::string sdp_text(std::string_view host, unsigned port,
                     std::string_view floor = "mc_queueing;mc_priority=5",
                     std::string_view direction = "sendrecv");

struct Part {
  std::string type;
  std::string content;
};
Part sdp_part(std::string text);
Part info_part(std::string_view parameters);
Part list_part(const std::vector<std::string>& names);
Part multipart(const std::vector<Part>& parts);

// Every occurrence. Throws when there is none, so that a test cannot change nothing by mistake.
std::string replaced(std::string text, std::string_view from, std::string_view to);

}  // namespace mcptt::test
