#pragma once

#include <set>

#include "stack/keys/key_issuer.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {

inline const std::string server_identity = "sip:mcptt.example.org";  // the MDSI

// Each is made once in a process, with the URI kms.example.org. The present period of `home` lasts for days.
enum class Issuer : std::uint8_t {
  home,
  impostor,  // has other secrets, so nobody with keys from `home` takes its signatures
  hourly,    // its periods begin on the hour
};
const keys::KeyIssuer& issuer(Issuer which = Issuer::home);
// Made when first asked for, which takes 0.3 s under the sanitizers, and then kept.
std::shared_ptr<const keys::KeyRing> ring_for(const std::string& uri, WallTime now,
                                              Issuer which = Issuer::home);

// The key management server of a fixture, without HTTP. Keep it as a member, `Kms kms{*this}`, and call
// serve_server() or protect_everything() before the first user or peer is added.
class Kms {
 public:
  explicit Kms(System& system, Issuer which = Issuer::home);

  // Gives the server [security] from its next start on, with `server_identity` and one key worker.
  void serve_server();
  // For Settings::security: preferred encryption, clear identities in MIKEY, and no CSK.
  client::Security speech_only(std::string_view name);
  // Required encryption, hidden identities, a CSK, and encrypted and signed XML.
  client::Security everything(std::string_view name);
  // serve_server(), a service configuration that demands confidentiality and integrity (also in any later
  // one), and for each device that is added from now on everything() and a public identity that is not its
  // MCPTT ID, sip:NAME@ims.example.org. A test's own Adjust comes after that.
  void protect_everything();

  keys::KeySource source_for(std::string uri) { return source_for(std::move(uri), issuer_); }
  keys::KeySource source_for(std::string uri, Issuer which);
  // Fetches for these URIs fail.
  std::set<std::string> down_for;

 private:
  System& system_;
  Loop& loop_;
  Issuer issuer_;
};

}  // namespace mcptt::test
