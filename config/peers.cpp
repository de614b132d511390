#include "config/peers.hpp"

#include "config/protection.hpp"
#include "config/values.hpp"

namespace mcptt::config {
namespace {

void read_way_to(Section section, const std::string& folder, const Settings& settings, Settings::Peer& peer) {
  section.require("next_hop", peer.next_hop, next_hop());
  peer.certificate = read_peer_trust(section, folder, peer.next_hop, settings.sip);
  section.require("trusted", peer.trusted, list_of(subnet()));
}

// The table is named after the role of the node that it describes.
std::optional<Settings::Peer> read_other_node(Section top, const std::string& table, bool wanted,
                                              const std::string& folder, const Settings& settings) {
  Section section = top.table(table);
  Settings::Peer node{.domain = settings.domain, .psi = settings.psi};
  section.read("psi", node.psi, sip_uri());
  read_way_to(section, folder, settings, node);
  if (wanted && !section.present()) top.refuse("role", "needs [" + table + "], the node with the other role");
  if (!wanted && section.present()) top.refuse(table, "is only for a node whose role is the other one");
  return section.present() ? std::optional(std::move(node)) : std::nullopt;
}

void add_partner(Section section, const std::string& folder, Settings& settings) {
  Settings::Peer partner;
  section.require("domain", partner.domain, domain_name());
  section.require("psi", partner.psi, sip_uri());
  read_way_to(section, folder, settings, partner);
  if (partner.domain == settings.domain) section.refuse("domain", "is this server's own domain");
  for (const auto& earlier : settings.partners) {
    if (earlier.domain == partner.domain) section.refuse("domain", "belongs to an earlier partner");
  }
  settings.partners.push_back(std::move(partner));
}

}  // namespace

void read_peers(Section top, const std::string& folder, Settings& settings) {
  std::string role = "both";
  top.read("role", role, text());
  if (role != "both" && role != "participating" && role != "controlling")
    top.refuse("role", "must be participating, controlling or both");
  settings.controlling = read_other_node(top, "controlling", role == "participating", folder, settings);
  settings.participating = read_other_node(top, "participating", role == "controlling", folder, settings);
  for (const auto& section : top.tables("partner")) add_partner(section, folder, settings);
}

}  // namespace mcptt::config
