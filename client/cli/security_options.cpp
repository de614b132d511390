#include "client/cli/security_options.hpp"

#include "stack/tls/trusted_url.hpp"

namespace mcptt::client {

void SecurityOptions::declare(cli::Command& command_line) {
  cli::Command& c = command_line;
  c.option("--kms", "URL", kms, "The key management server; without one, nothing is encrypted end to end");
  c.option("--kms-ca-file", "FILE", kms_ca_file, "The authorities to trust there, in place of the system's");
  c.option("--kms-token-file", "FILE", kms_token_file, "Your token for it; by default the access token");
  c.option("--encryption", "MODE", encryption, "Of speech; by default preferred")
      .one_of({"when-asked", "preferred", "required"});
  c.flag("--hide-identities", hide_identities, "Put hashes in key messages, in place of MCPTT IDs");
  c.option("--server-identity", "URI", server_identity,
           "The server's security identity; with it, floor control and XML are protected");
  c.flag("--no-xml-encryption", no_xml_encryption, "Leave the XML readable");
  c.flag("--no-xml-signing", no_xml_signing, "Leave the XML unsigned");
}

Result<std::optional<Security>> SecurityOptions::settings() const {
  if ((no_xml_encryption || no_xml_signing) && server_identity.empty())
    return fail("--no-xml-encryption and --no-xml-signing need --server-identity");
  if (kms.empty()) {
    if (!hide_identities && (kms_ca_file + kms_token_file + encryption + server_identity).empty())
      return std::nullopt;
    return fail("the options for keys and encryption need --kms");
  }
  if (const auto url = kms_url(); !url) return fail(url);
  const auto identity = canonical_uri(server_identity);
  if (!server_identity.empty() && !identity)
    return fail("--server-identity: this is not a URI such as sip:mcptt.example.org");

  Security security{.hide_identities = hide_identities,
                    .server_identity = identity.value_or(""),
                    .encrypt_xml = !no_xml_encryption,
                    .sign_xml = !no_xml_signing};
  if (encryption == "when-asked") security.encryption = Encryption::when_asked;
  if (encryption == "required") security.encryption = Encryption::required;
  return security;
}

Result<Url> SecurityOptions::kms_url() const {
  auto url = tls::trusted_url(kms, kms_ca_file);
  if (!url) return fail("--kms: " + url.error().message);
  return url;
}

}  // namespace mcptt::client
