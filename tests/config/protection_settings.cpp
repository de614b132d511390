#include <fmt/core.h>

#include "config/settings.hpp"
#include "tests/files/certificates.hpp"

namespace mcptt::config {
namespace {

class ProtectionSettings : public testing::Test {
 protected:
  Result<Settings> load(const std::string& text) const {
    return load_settings(folder.write("mcpttd.toml", "domain = 'a.example'\n" + text));
  }

  // With a key for tokens. Empty for a valid file.
  std::string fault(const std::string& text) const {
    folder.write("secret", "s");
    const auto settings = load("auth.hs256_secret_file = 'secret'\n" + text);
    return settings ? "" : settings.error().message;
  }

  void expect_fault(const std::string& text, const std::string& words) const {
    EXPECT_NE(fault(text).find(words), std::string::npos) << fault(text) << "\nlacks: " << words;
  }

  std::string pair_for(std::string_view table) const {
    return fmt::format("{0}.certificate_file = '{1}'\n{0}.key_file = '{2}'\n", table, own.certificate,
                       own.key);
  }

  test::TemporaryFolder folder;
  test::Authority authority;
  test::CertificateFiles own = authority.issue("own", "IP:192.0.2.1");
  std::string secure_sip = "sip.listen = ['tls:192.0.2.1:5061', 'udp:127.0.0.1:5060']\n" + pair_for("sip");
  std::string ca_file = "ca_file = '" + authority.ca_file() + "'\n";
};

TEST_F(ProtectionSettings, ClearTextBeyondLoopbackNeedsAnExplicitSetting) {
  const std::string sip = "sip.listen = ['tcp:192.0.2.1:5060']\n";
  expect_fault(sip, "sip.allow_clear_text = true");
  expect_fault("sip.listen = ['tls:192.0.2.1:5061', 'udp:192.0.2.1:5060']\n" + pair_for("sip"),
               "udp:192.0.2.1:5060");
  EXPECT_EQ(fault(sip + "sip.allow_clear_text = true"), "");
  EXPECT_EQ(fault(sip + "ims.trusted = ['192.0.2.2']"), "");
  EXPECT_EQ(fault(secure_sip), "");

  const std::string admin = "admin.listen = '0.0.0.0:8080'\n";
  expect_fault(admin + "sip.allow_clear_text = true", "admin.allow_clear_text = true");
  EXPECT_EQ(fault(admin + "admin.allow_clear_text = true"), "");
  EXPECT_EQ(fault(admin + pair_for("admin")), "");
}

TEST_F(ProtectionSettings, XcapBeyondLoopbackNeedsACertificateOrAnExplicitSetting) {
  const std::string xcap = "xcap.listen = '0.0.0.0:8081'\n";
  expect_fault(xcap, "xcap.allow_clear_text = true");
  EXPECT_EQ(fault(xcap + "xcap.allow_clear_text = true"), "");
  EXPECT_EQ(fault(xcap + pair_for("xcap")), "");
  expect_fault(xcap + "xcap.key_file = 'a'", "xcap.key_file: needs certificate_file");
}

TEST_F(ProtectionSettings, CertificatesAreChecked) {
  expect_fault("sip.listen = ['tls:127.0.0.1:5061']", "needs sip.certificate_file and sip.key_file");
  expect_fault(pair_for("sip"), "without a tls: address");
  expect_fault("admin.key_file = 'a'", "admin.key_file: needs certificate_file");
  expect_fault("admin.certificate_file = 'a'", "admin.certificate_file: needs key_file");
  expect_fault("admin = {certificate_file = 'a', key_file = 'b'}", "cannot read " + folder.path("a"));
  own.key = authority.issue("other", "IP:192.0.2.1").key;
  expect_fault(pair_for("admin"), "mcpttd.toml:3: admin.certificate_file: " + own.key + " is not the key");
}

TEST_F(ProtectionSettings, TheCoreAndPartnersMayHaveToShowCertificates) {
  for (const std::string table :
       {"[ims]\n", "[[partner]]\ndomain = 'b.example'\npsi = 'sip:pf@b.example'\n"}) {
    const auto peer = [&](std::string_view sip, std::string_view hop, std::string_view more) {
      return fmt::format("{}{}trusted = ['192.0.2.2']\nnext_hop = '{}'\n{}", sip, table, hop, more);
    };
    const auto settings =
        load("auth.jwks_url = 'https://idms.example'\n" + peer(secure_sip, "sips:192.0.2.2", ca_file))
            .value();
    EXPECT_TRUE(settings.ims ? settings.ims->certificate : settings.partners.at(0).certificate);
    expect_fault(peer(secure_sip, "sip:192.0.2.2", ca_file), "next_hop: must be sips:");
    EXPECT_EQ(fault(peer(secure_sip, "sips:b.example", ca_file)), "");
    expect_fault(peer("", "sips:192.0.2.2", ""), "next_hop: needs a tls: address");
    expect_fault(peer(secure_sip, "sips:[2001:db8::2]", ""), "next_hop: needs a tls: address");
    expect_fault(peer(secure_sip, "sips:192.0.2.2", "certificate_name = 'b'"), "needs ca_file");
    expect_fault(peer(secure_sip, "sips:192.0.2.2", "ca_file = 'secret'"), "secret holds no certificate");
  }
}

TEST_F(ProtectionSettings, TokenKeysComeByHttpsOrFromLoopback) {
  const auto settings =
      load("[auth]\njwks_url = 'https://idms.example/keys'\njwks_refresh = 60\njwks_" + ca_file);
  const auto source = settings.value().auth.jwks_source.value();
  EXPECT_EQ(source.url.target, "/keys");
  EXPECT_EQ(source.url.ca_file, authority.ca_file());
  EXPECT_EQ(source.refresh, 60s);
  EXPECT_EQ(fault("auth.jwks_url = 'http://127.0.0.1:9000/keys'"), "");
  expect_fault("auth.jwks_url = 'http://idms.example/keys'", "must begin with https://");
  expect_fault("auth.jwks_url = 'https://a'\nauth.jwks_ca_file = 'none'", "auth.jwks_ca_file: cannot read");
  expect_fault("auth.jwks_refresh = 5", "needs jwks_url");
}

class SecuritySettings : public ProtectionSettings {
 protected:
  SecuritySettings() {
    folder.write("token", "a.b.c\n");
    folder.write("storage", std::string(32, 'k') + "\n");
  }

  Settings settings_of(const std::string& text) const {
    return load("auth.hs256_secret_file = 'storage'\n" + text).value();
  }

  std::string url = "security.kms_url = 'https://kms.example/keys'\n";
  std::string token = "security.kms_token_file = 'token'\n";
  std::string storage = "security.storage_key_file = 'storage'\n";
  std::string least = url + token + storage;
};

TEST_F(SecuritySettings, AreOptionalAndHaveDefaults) {
  EXPECT_FALSE(settings_of("").security);
  EXPECT_FALSE(settings_of(least).database.forget_unreadable_keys);
  const auto security = settings_of(least).security.value();
  EXPECT_EQ(security.kms.target, "/keys");
  EXPECT_EQ(security.kms_token_file, folder.path("token"));
  EXPECT_EQ(security.storage_key, std::string(32, 'k'));
  EXPECT_EQ(security.identity, "sip:a.example");
}

TEST_F(SecuritySettings, EachKeySetsItsOwnValue) {
  const auto settings = settings_of(least +
                                    "database.forget_unreadable_keys = true\nsecurity.key_threads = 2\n"
                                    "security.identity = 'sip:Keys@a.example'\nsecurity.key_queue = 3\n"
                                    "security.uri_domain = 'hidden.example'\nsecurity.kms_" +
                                    ca_file);
  const auto& security = settings.security.value();
  EXPECT_TRUE(settings.database.forget_unreadable_keys);
  EXPECT_EQ(security.kms.ca_file, authority.ca_file());
  EXPECT_EQ(security.identity, "sip:Keys@a.example");
  EXPECT_EQ(security.uri_domain, "hidden.example");
  EXPECT_EQ(security.key_threads, 2U);
  EXPECT_EQ(security.key_queue, 3U);
}

TEST_F(SecuritySettings, FaultsNameTheirKey) {
  expect_fault(token + storage, "kms_url");
  expect_fault(url + storage, "kms_token_file");
  expect_fault(url + token, "storage_key_file");
  expect_fault(token + storage + "security.kms_url = 'http://kms.example'", "must begin with https://");
  expect_fault(token + storage + "security.kms_url = ''", "security.kms_url");
  expect_fault(url + storage + "security.kms_token_file = 'none'", "security.kms_token_file: cannot read");
  expect_fault(url + token + "security.storage_key_file = 'token'", "at least 32 random bytes");
  for (const char* line : {"kms_ca_file = 'none'", "key_queue = 0", "key_threads = 0", "uri_domain = 'a\"b'",
                           "identity = ''", "key_size = 1"})
    expect_fault(fmt::format("{}security.{}", least, line), std::string(line, 8));
}

}  // namespace
}  // namespace mcptt::config
