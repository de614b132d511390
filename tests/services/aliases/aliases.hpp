#pragma once

#include <fmt/core.h>

#include "tests/system/system.hpp"

namespace mcptt::test {

using Names = std::vector<std::string>;

inline FunctionalAlias alias_of(std::string_view name) {
  return FunctionalAlias::parse(uri_of(name)).value();
}

inline std::string entries(const Names& names) {
  std::string xml;
  for (const auto& name : names) xml += fmt::format("<entry><uri-entry>{}</uri-entry></entry>", uri_of(name));
  return xml;
}

// May activate "desk" and "medic". `desk_limits` goes into the anyExt of the first.
inline ProfileDocument holder(const char* name, const char* permission = nullptr,
                              std::string_view desk_limits = {}) {
  ProfileDocument profile{name};
  profile.extensions = fmt::format(
      "<FunctionalAliasList><entry><uri-entry>{}</uri-entry><anyExt>{}</anyExt></entry>{}</"
      "FunctionalAliasList>",
      uri_of("desk"), desk_limits, entries({"medic"}));
  if (permission != nullptr) profile.permissions.insert(permission);
  return profile;
}

inline std::string definition(std::string_view alias, unsigned most, bool take_over = false,
                              const Names& users = {"alice", "bob", "carol", "dave"}) {
  return fmt::format(R"(<functional-alias-entry><functional-alias>{}</functional-alias>
<max-simultaneous-activations>{}</max-simultaneous-activations>
<allow-takeover>{}</allow-takeover><mcptt-user-list>{}</mcptt-user-list></functional-alias-entry>)",
                     uri_of(alias), most, take_over, entries(users));
}

inline std::string alias_list(const std::string& definitions) {
  return "<anyExt><functional-alias-list>" + definitions + "</functional-alias-list></anyExt>";
}

class Aliases : public System {
 protected:
  Aliases() { define(definition("desk", 3) + definition("medic", 3)); }

  void define(const std::string& definitions) {
    server.configure_service(alias_list(definitions));
    network.settle();
  }
  void activate(User& user, const FunctionalAlias& alias, bool take_over = false) {
    user.engine().activate_alias(alias, take_over);
    network.settle();
  }
  User& add_holder(const ProfileDocument& profile) {
    User& user = add_user(profile);
    activate(user, desk);
    return user;
  }
  // As the server has them, the longest held first.
  Names holders(const FunctionalAlias& alias) {
    Names names;
    for (const auto& activation : server.node().activations().holders_of(alias)) {
      const std::string& uri = activation.user.str();
      names.push_back(uri.substr(4, uri.find('@') - 4));
    }
    return names;
  }

  static std::string pidf(std::string_view user, const Names& aliases) {
    std::string status;
    for (const auto& alias : aliases)
      status += fmt::format(R"(<fa:functionalAlias functionalAliasID="{}"/>)", uri_of(alias));
    return fmt::format(
        R"(<presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:fa="urn:3gpp:ns:mcpttPresInfoFA:1.0"
entity="{}"><tuple id="urn:uuid:1"><status>{}</status></tuple><fa:p-id-fa>p1</fa:p-id-fa></presence>)",
        uri_of(user), status);
  }
  static const Sip& publish_pidf(Peer& peer, const std::string& xml,
                                 const std::string& expires = "Expires: 4294967295\r\n",
                                 std::string_view info = {}) {
    return peer.ask(peer.write("PUBLISH", psi, "Event: presence\r\n" + expires,
                               multipart({info_part(info), {"application/pidf+xml", xml}})));
  }

  const FunctionalAlias desk = alias_of("desk");
  const FunctionalAlias medic = alias_of("medic");
};

class AliasesOfOneSystem : public Aliases {
 protected:
  void SetUp() override {
    NOT_IN_LAYOUT(partner, "users activate and watch only their own system's aliases");
  }
};

}  // namespace mcptt::test
