#pragma once

#include <memory>
#include <vector>

#include "stack/bodies/multipart.hpp"
#include "stack/protection/control_cipher.hpp"
#include "stack/protection/derivation.hpp"
#include "stack/sip/protection.hpp"

namespace mcptt::protection {

inline constexpr std::string_view usual_uri_domain = "mc1-encryption.3gppnetwork.org";

struct XmlProtection {
  bool encrypted = false;
  bool is_signed = false;

  bool any() const { return encrypted || is_signed; }
};

// What all the hops of one program share.
struct HopTerms {
  XmlProtection demanded;  // of every peer
  std::string uri_domain{usual_uri_domain};
  // Bodies refused with warning 139, and with 140.
  std::uint64_t bad_signatures = 0;
  std::uint64_t undecryptable = 0;
};

// The hop between one client and its server, under the client's CSKs (TS 33.180 9.1). Without any, it only
// refuses what the terms demand protection of.
class Hop final : public sip::Protection {
 public:
  Hop(std::shared_ptr<HopTerms> terms, IndexRange indexes)
      : terms_(std::move(terms)), control_(std::make_shared<ControlCipher>(indexes)) {}

  // What comes under it is taken from now on.
  void add(const keys::SharedKey& csk, std::string_view user);
  // And what we send goes under it. A peer that signs must go on doing so.
  void use(const keys::SharedKey& csk, XmlProtection xml);

  const std::shared_ptr<ControlCipher>& control() const { return control_; }
  XmlProtection xml() const;
  // Whether `text` mentions any of its keys.
  bool is_named_in(std::string_view text) const;

  sip::Decided<bodies::Body> read(const sip::Message& message) const override;
  sip::Decided<bodies::Body> read_inner(std::string_view content_type, std::string_view bytes) const override;
  bodies::WrittenBody seal(const bodies::WrittenBody& body) const override;

 private:
  sip::Decided<> verify(std::span<const bodies::Part> parts) const;
  sip::Decided<bodies::Body> decrypt(std::vector<bodies::Part> parts, bool demanded) const;

  std::shared_ptr<HopTerms> terms_;
  std::shared_ptr<ControlCipher> control_;
  std::vector<XmlKeys> keys_;  // the one in use last
  XmlProtection xml_;
};

}  // namespace mcptt::protection
