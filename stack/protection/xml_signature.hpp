#pragma once

#include <span>

#include "stack/bodies/multipart.hpp"
#include "stack/protection/derivation.hpp"

// Integrity of XML bodies: one more part, with a signature for each (TS 24.379 6.6.3, TS 33.180 9.3.5).
namespace mcptt::protection {

// Whether a part of this type is encrypted and signed.
bool is_protected_type(std::string_view type);

// Each such part has an ID that needs no escaping.
std::string sign_parts(std::span<const bodies::OutgoingPart> parts, const XmlKeys& keys);
// Fails unless every signature is right, and every such part has one.
Result<> verify_parts(std::span<const bodies::Part> parts, std::string_view signatures,
                      std::span<const XmlKeys> keys);

}  // namespace mcptt::protection
