#include "stack/bodies/presence.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_writer.hpp"

namespace mcptt::bodies {
namespace {

constexpr std::array<std::string_view, 4> alias_state_names{"activating", "activated", "deactivating",
                                                            "take-over-possible"};

Result<> read_alias_entry(XmlElement element, Presence& presence) {
  auto alias = FunctionalAlias::parse(element.attribute("functionalAliasID"));
  if (!alias) return element.refuse("has no functionalAliasID that is a sip: or tel: URI");
  AliasEntry& entry = presence.aliases.emplace_back(AliasEntry{std::move(*alias)});
  const auto* name =
      std::find(alias_state_names.begin(), alias_state_names.end(), element.attribute("status"));
  if (name != alias_state_names.end())
    entry.state = static_cast<AliasState>(name - alias_state_names.begin());
  return {};
}

constexpr double microdegrees = 1e6;

void read_load(XmlElement element, Presence& presence) {
  auto user = McpttId::parse(element.attribute("user"));
  if (!user) return;
  UserLoad& load =
      presence.loads.emplace_back(UserLoad{std::move(*user), element.attribute("available") == "true",
                                           parse_number<unsigned>(element.attribute("calls")).value_or(0)});
  const auto latitude = parse_number<std::int32_t>(element.attribute("latitude"));
  const auto longitude = parse_number<std::int32_t>(element.attribute("longitude"));
  if (latitude && longitude) load.position = {*latitude / microdegrees, *longitude / microdegrees};
}

void write_load(XmlWriter& xml, const UserLoad& load) {
  const auto angle = [&](double Coordinates::*which) {
    return load.position ? std::to_string(std::lround((*load.position).*which * microdegrees)) : "";
  };
  xml.leaf("load", {},
           {{"xmlns", "urn:mcpttd:cluster:1"},
            {"user", load.user.str()},
            {"available", load.available ? "true" : "false"},
            {"calls", std::to_string(load.calls)},
            {"latitude", angle(&Coordinates::latitude)},
            {"longitude", angle(&Coordinates::longitude)}});
}

// Peers differ in where they put the extension's elements, so each is taken at any depth.
Result<> read_presence_element(XmlElement element, Presence& presence) {
  const auto name = element.name();
  if (name == "tuple" && presence.tuple_id.empty()) presence.tuple_id = element.attribute("id");
  if (auto holder = name == "tuple" ? McpttId::parse(element.attribute("id")) : std::nullopt)
    presence.holders.push_back(std::move(*holder));
  if (name == "load") read_load(element, presence);
  if (name == "p-id-fa") {
    // It is echoed to every watcher, and must not make their NOTIFYs too large to send.
    if (element.text().size() > 256) return element.refuse("is longer than 256 octets");
    presence.publication_id = element.text();
  }
  if (name == "affiliation" || name == "p-id") presence.about_affiliation = true;

  Result<> read;
  if (name == "take-over") read = element.boolean().map([&](bool wanted) { presence.take_over = wanted; });
  if (name == "functionalAlias") read = read_alias_entry(element, presence);
  for (const auto child : element.children()) {
    if (read) read = read_presence_element(child, presence);
  }
  return read;
}

}  // namespace

Result<Presence> read_presence(std::string_view xml) {
  const auto document = XmlDocument::parse(xml, "presence");
  if (!document) return fail(document);
  const XmlElement root = document->root();
  if (root.attribute("entity").empty()) return root.refuse("has no entity");
  Presence presence{.entity = McpttId::parse(root.attribute("entity")).value_or(McpttId())};
  if (const auto read = read_presence_element(root, presence); !read) return fail(read);
  return presence;
}

std::string write_presence(const Presence& presence) {
  XmlWriter xml;
  xml.open("presence", {{"xmlns", "urn:ietf:params:xml:ns:pidf"},
                        {"xmlns:mcpttPIFA10", "urn:3gpp:ns:mcpttPresInfoFA:1.0"},
                        {"entity", presence.entity.str()}});
  for (const auto& holder : presence.holders) {
    xml.open("tuple", {{"id", holder.str()}}).open("status");
    xml.leaf("mcpttPIFA10:functionalAlias", {}, {{"functionalAliasID", presence.entity.str()}});
    xml.close("status").close("tuple");
  }
  for (const auto& load : presence.loads) write_load(xml, load);
  if (presence.tuple_id.empty() && presence.aliases.empty()) return xml.close("presence").finish();
  xml.open("tuple", {{"id", presence.tuple_id}}).open("status");
  for (const auto& [alias, state] : presence.aliases) {
    if (state) {
      xml.leaf("mcpttPIFA10:functionalAlias", {},
               {{"functionalAliasID", alias.str()},
                {"status", alias_state_names.at(static_cast<std::size_t>(*state))}});
    } else {
      xml.leaf("mcpttPIFA10:functionalAlias", {}, {{"functionalAliasID", alias.str()}});
    }
  }
  if (presence.take_over) xml.leaf("mcpttPIFA10:take-over", "true");
  xml.close("status").close("tuple");
  if (!presence.publication_id.empty()) xml.leaf("mcpttPIFA10:p-id-fa", presence.publication_id);
  return xml.close("presence").finish();
}

}  // namespace mcptt::bodies
