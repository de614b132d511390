#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stack/base/address.hpp"

// As much of STUN (RFC 5389) as an ICE-lite agent needs to answer connectivity checks (RFC 8445 7.3).
namespace mcptt::media {

// Its views point into the datagram.
struct ConnectivityCheck {
  std::string_view fragment;  // of USERNAME, the receiver's half
  bool nominates = false;     // USE-CANDIDATE
  std::string_view signed_part;
  std::string_view signature;  // MESSAGE-INTEGRITY

  bool is_signed_with(std::string_view password) const;
};

bool is_stun(std::string_view datagram);

// Nothing unless it is a Binding request with a user name and a signature, and any fingerprint is right.
std::optional<ConnectivityCheck> read_connectivity_check(std::string_view datagram);
// The success response, which tells the sender its address as we see it.
std::string answer_connectivity_check(const ConnectivityCheck& check, const Address& source,
                                      std::string_view password);

}  // namespace mcptt::media
