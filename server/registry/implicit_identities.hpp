#pragma once

#include <map>
#include <set>
#include <vector>

#include "stack/base/identity.hpp"

namespace mcptt::server {

// The public identities that the core has registered along with another (TS 23.228 5.2.1a).
class ImplicitIdentities {
 public:
  static constexpr std::size_t largest_set = 64;

  // Beyond the largest set, it is left out.
  void add(const PublicIdentity& registered, const PublicIdentity& implicit);
  void remove(const PublicIdentity& registered, const PublicIdentity& implicit);
  void remove_set_of(const PublicIdentity& registered);
  void remove_from_every_set(const PublicIdentity& implicit);

  // The registered identities in whose sets it is.
  std::vector<PublicIdentity> holders_of(const PublicIdentity& implicit) const;

 private:
  using Index = std::map<PublicIdentity, std::set<PublicIdentity>>;

  Index by_registered_;
  Index by_implicit_;
};

}  // namespace mcptt::server
