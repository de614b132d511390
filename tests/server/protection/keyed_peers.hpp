#pragma once

#include <fmt/core.h>

#include "stack/bodies/media_type.hpp"
#include "stack/protection/xml_encryption.hpp"
#include "stack/protection/xml_signature.hpp"
#include "tests/services/service_messages.hpp"
#include "tests/system/kms.hpp"

namespace mcptt::test {

using protection::XmlProtection;

inline constexpr XmlProtection unprotected{false, false};
inline constexpr XmlProtection only_encrypted{true, false};
inline constexpr XmlProtection only_signed{false, true};
inline constexpr XmlProtection encrypted_and_signed{true, true};

inline const std::string settings_headers = "Event: poc-settings\r\nExpires: 600000\r\n";

inline Part settings_part(std::string_view answer_mode) {
  return {"application/poc-settings+xml", poc_settings_xml("urn:uuid:1", answer_mode)};
}

// A CSK, in the hands of a scripted client or server.
struct Csk {
  Csk(keys::SealedKey made, std::string_view name)
      : sealed(std::move(made)), xml(protection::xml_keys(sealed.key, uri_of(name))) {}

  Part key_part() const { return {"application/mikey", sealed.message}; }

  std::string encrypt(std::string_view text) const {
    return protection::encrypt_xml(text, xml, "other-vendor.example");
  }

  Part protect(std::vector<Part> parts, XmlProtection how = encrypted_and_signed) const {
    std::vector<bodies::OutgoingPart> outgoing;
    outgoing.reserve(parts.size() + 1);
    std::list<std::string> ids;
    for (auto& part : parts) {
      if (how.encrypted && part.type.ends_with("+xml")) part.content = encrypt(part.content);
      outgoing.push_back({part.type, {}, part.content, ids.emplace_back(fmt::format("{}@ue", ids.size()))});
    }
    const auto signatures = protection::sign_parts(outgoing, xml);
    if (how.is_signed) outgoing.push_back({bodies::media_type::signatures, {}, signatures});
    auto body = bodies::join_parts(outgoing);
    return {std::move(body.content_type), std::move(body.bytes)};
  }

  // The message's XML in clear. Throws unless it is signed, and every identity in it is encrypted.
  std::string open(const Sip& sip) const {
    const auto parts = must(bodies::split_parts(sip.message.content_type(), sip.message.body));
    const auto* signatures = bodies::find_part(parts, bodies::media_type::signatures);
    must(protection::verify_parts(parts, signatures != nullptr ? signatures->content : "", {&xml, 1}));
    std::string text;
    for (const auto& part : parts) {
      if (!protection::is_protected_type(part.type)) continue;
      const auto clear = must(protection::decrypt_xml(part.content, {&xml, 1}));
      if (!clear.left_in_clear.empty()) throw std::runtime_error(clear.left_in_clear + " is in clear");
      text += clear.xml;
    }
    return text;
  }

  keys::SealedKey sealed;
  protection::XmlKeys xml;
};

// A server with [security], and scripted clients that upload keys to it.
class KeyedPeers : public Services {
 protected:
  using Outcome = server::KeyUploads::Outcome;

  KeyedPeers() { kms.serve_server(); }

  WallTime now() { return network.clock().wall(); }

  Csk new_csk(const std::string& name, keys::Identities identities = keys::Identities::clear) {
    return {must(keys::seal_new_key(*ring_for(uri_of(name), now()), keys::Purpose::client_server,
                                    server_identity, now(), identities)),
            name};
  }

  // Provisioned, and not logged on.
  Peer& add_client(const ProfileDocument& profile) {
    server.provision(profile);
    Peer& peer = add_peer();
    peer.identity = "sip:someone@ims.example.org";
    return peer;
  }

  Part authorisation(const std::string& name, const Csk& csk, XmlProtection how = encrypted_and_signed) {
    return csk.protect({csk.key_part(), credentials(name, "urn:uuid:1"), settings_part("automatic")}, how);
  }
  std::string upload(Peer& peer, const std::string& name, const Csk& csk,
                     XmlProtection how = encrypted_and_signed) {
    return peer.write("PUBLISH", psi, settings_headers, authorisation(name, csk, how));
  }
  Csk log_on(Peer& peer, const std::string& name, XmlProtection how = encrypted_and_signed) {
    Csk csk = new_csk(name);
    EXPECT_EQ(peer.ask(upload(peer, name, csk, how)).code(), "200");
    return csk;
  }

  static std::string set_manual(Peer& peer, const Csk& csk, XmlProtection how = encrypted_and_signed) {
    return peer.ask(peer.write("PUBLISH", psi, settings_headers, csk.protect({settings_part("manual")}, how)))
        .code();
  }
  static std::vector<Part> call_to(const std::string& callee, const Peer& caller) {
    return {sdp_of(caller), info_part("<session-type>private</session-type>"), list_part({callee})};
  }

  std::uint64_t uploads(Outcome outcome) {
    return server.node().key_uploads().counts().at(static_cast<std::size_t>(outcome));
  }
  std::size_t held_keys() { return server.node().client_keys().size(); }
  std::vector<db::Binding> bindings() {
    std::vector<db::Binding> all;
    all.reserve(server.node().bindings().size());
    for (const auto* binding : server.node().bindings().page({}, SIZE_MAX)) all.push_back(*binding);
    return all;
  }

  Kms kms{*this};
};

}  // namespace mcptt::test
