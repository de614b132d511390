#pragma once

#include <string>
#include <unordered_map>

#include "server/registry/bindings.hpp"

namespace mcptt::server {

// What the core has said of each public identity, for a client that presents its token later, by PUBLISH.
class CoreRegistrations {
 public:
  CoreRegistrations(Clock& clock, Bindings& bindings) : clock_(clock), bindings_(bindings) {}

  // With 0 seconds, it is forgotten.
  void note(const PublicIdentity& identity, std::string route, std::optional<std::string> sharing_token,
            std::uint32_t seconds);
  // Replaces the identities that are implicitly registered with one that has been noted.
  void associate(const PublicIdentity& identity, const std::vector<PublicIdentity>& implicit);
  void forget(const PublicIdentity& identity);
  bool has(const PublicIdentity& identity) const { return entries_.contains(identity); }

  // Where to bind a user who comes as `asserted`: at the identity that it was registered with, so that the
  // binding follows that registration, unless that would displace another user.
  PublicIdentity identity_to_bind(const PublicIdentity& asserted, const McpttId& user) const;
  // Gives the binding the S-CSCF, the token and the expiry of its identity's registration, if there is one.
  void apply_to(db::Binding& binding) const;

 private:
  struct Entry {
    explicit Entry(Clock& clock) : expiry(clock) {}
    std::string route;
    WallTime until;
    std::optional<std::string> sharing_token;
    Timer expiry;
  };

  Clock& clock_;
  Bindings& bindings_;
  std::unordered_map<PublicIdentity, Entry> entries_;
};

}  // namespace mcptt::server
