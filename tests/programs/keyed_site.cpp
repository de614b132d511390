#include "tests/programs/keyed_site.hpp"

#include <fmt/core.h>

#include "stack/base/text.hpp"

namespace mcptt::test {

void KeyedSite::SetUp() {
  folder.write("kms.secret", kms_secret);
  ASSERT_TRUE(run({"mcptt-kms", "--master-file", "master", "--create"})->exits_with(0));
}

void KeyedSite::start_kms(const Arguments& options) {
  kms.reset();
  kms = run(joined({"mcptt-kms", "--master-file", "master", "--listen", kms_address(), "--certificate-file",
                    certificate.certificate, "--key-file", certificate.key},
                   options));
  if (!kms->prints("event=started")) throw std::runtime_error("mcptt-kms did not start: " + kms->output());
}

std::string KeyedSite::start_kms_for_server() {
  start_kms();
  folder.write("server.token", token_for(server_identity, "keys"));
  folder.write("storage.secret", "a-storage-key-that-only-this-test-knows");
  return fmt::format(
      "security.kms_url = '{}'\nsecurity.kms_ca_file = '{}'\nsecurity.kms_token_file = 'server.token'\n"
      "security.storage_key_file = 'storage.secret'\n",
      kms_url(), authority.ca_file());
}

void KeyedSite::open_with_keys() {
  open(start_kms_for_server());
  if (!server->prints("event=keys_fetched"))
    throw std::runtime_error("mcpttd has no keys: " + server->output());
}

std::string KeyedSite::token_for(const std::string& identity, const std::string& scope,
                                 const std::string& secret_file) const {
  const auto issuer = run({"mcpttctl", "token", identity, "--secret-file", secret_file, "--scope", scope});
  EXPECT_TRUE(issuer->exits_with(0));
  return std::string(cut(issuer->output(), '\n').first);
}

Arguments KeyedSite::keyed(const std::string& user, const Arguments& more) const {
  const auto token =
      folder.write(user + "-kms.token", token_for("sip:" + user + "@mcptt.example.org", "keys"));
  return joined({"--kms", kms_url(), "--kms-ca-file", authority.ca_file(), "--kms-token-file", token,
                 "--server-identity", server_identity},
                more);
}

}  // namespace mcptt::test
