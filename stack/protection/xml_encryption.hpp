#pragma once

#include <span>

#include "stack/base/result.hpp"
#include "stack/protection/derivation.hpp"

// Confidentiality of elements, and of URIs in attributes (TS 24.379 6.6.2, TS 33.180 9.3.4).
namespace mcptt::protection {

// `xml` is well formed. Its encrypted URIs are marked with `domain`.
std::string encrypt_xml(std::string_view xml, const XmlKeys& keys, std::string_view domain);

struct DecryptedXml {
  std::string xml;
  std::string left_in_clear;  // the name of an identity or a credential that was not encrypted, if any
};

// What is not well formed comes back as it is, for its reader to refuse. Without a key name, the last of
// `keys` is meant.
Result<DecryptedXml> decrypt_xml(std::string_view xml, std::span<const XmlKeys> keys);

}  // namespace mcptt::protection
