#pragma once

#include <map>

#include "stack/keys/key_issuer.hpp"

namespace mcptt::test {

inline constexpr std::string_view alice = "sip:alice@example.org";
inline constexpr std::string_view bob = "sip:bob@example.org";
inline constexpr std::string_view carol = "sip:carol@example.org";

// 2026-01-01T12:00:00Z, far from either end of its period.
inline constexpr WallTime noon{1'767'268'800s};

inline keys::KeyIssuer new_kms(keys::KmsSettings settings) {
  return keys::KeyIssuer::make(std::move(settings), keys::MasterSecrets::generate()).value();
}

inline const keys::KeyIssuer& home_kms() {
  static const auto kms = new_kms({"kms.example.org"});
  return kms;
}

// For noon.
inline const keys::KeyRing& ring_of(std::string_view uri) {
  static std::map<std::string, std::shared_ptr<const keys::KeyRing>> rings;
  auto& ring = rings[std::string(uri)];
  if (!ring) ring = home_kms().ring_for(uri, noon);
  return *ring;
}

}  // namespace mcptt::test
