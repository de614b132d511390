#pragma once

#include <compare>
#include <optional>
#include <string>
#include <string_view>

namespace mcptt {

// The one spelling of a sip:, sips: or tel: URI that names someone (RFC 3261 19.1.4, RFC 3966 4): scheme and
// host in lower case, needless escapes, visual separators and parameters removed. It holds no space, quote,
// angle bracket or control character. Nothing when `text` is no such URI.
std::optional<std::string> canonical_uri(std::string_view text);

// A client ID in lower case (RFC 4122 3). Nothing when it is empty, very long or not plain ASCII.
std::optional<std::string> canonical_client_id(std::string_view text);

// A name in canonical form. Each kind is a type of its own, so one cannot be passed for another.
template <class Kind, auto Canonical = canonical_uri>
class Identity {
 public:
  Identity() = default;  // nobody

  static std::optional<Identity> parse(std::string_view text) {
    auto canonical = Canonical(text);
    if (!canonical) return std::nullopt;
    Identity identity;
    identity.text_ = std::move(*canonical);
    return identity;
  }

  const std::string& str() const { return text_; }
  bool empty() const { return text_.empty(); }

  auto operator<=>(const Identity&) const = default;

 private:
  std::string text_;
};

using McpttId = Identity<struct McpttIdKind>;                // a user of the MCPTT service
using PublicIdentity = Identity<struct PublicIdentityKind>;  // whom the SIP core knows: an IMPU or a PSI
using FunctionalAlias = Identity<struct FunctionalAliasKind>;
using ClientId = Identity<struct ClientIdKind, canonical_client_id>;  // one device of a user

}  // namespace mcptt

template <class Kind, auto Canonical>
struct std::hash<mcptt::Identity<Kind, Canonical>> {
  std::size_t operator()(const mcptt::Identity<Kind, Canonical>& identity) const noexcept {
    return std::hash<std::string>{}(identity.str());
  }
};
