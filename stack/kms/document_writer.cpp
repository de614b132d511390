#include "stack/base/time_text.hpp"
#include "stack/bodies/xml_writer.hpp"
#include "stack/keys/hex.hpp"
#include "stack/kms/document.hpp"

namespace mcptt::kms {
namespace {

using bodies::XmlWriter;

std::string date_time(WallTime time) { return utc_text(time) + 'Z'; }

XmlWriter begin_response(const Heading& heading) {
  XmlWriter xml;
  xml.open("KmsResponse", {{"xmlns", "urn:3gpp:ns:mcsecKMSInterface:1.0"},
                           {"xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"},
                           {"Version", "1.0.0"}});
  xml.leaf("UserUri", heading.user_uri).leaf("KmsUri", heading.kms_uri);
  xml.leaf("Time", date_time(heading.time)).leaf("ClientReqUrl", heading.request_url);
  return xml;
}

XmlWriter begin_message(const Heading& heading, std::string_view kind) {
  auto xml = begin_response(heading);
  xml.open("KmsMessage").open(kind, {{"Version", "1.0.0"}});
  return xml;
}

std::string end_message(XmlWriter& xml, std::string_view kind) {
  return xml.close(kind).close("KmsMessage").close("KmsResponse").finish();
}

void write_certificate(XmlWriter& xml, const keys::KmsCertificate& certificate, std::string_view role) {
  xml.open("KmsCertificate", {{"Version", "1.1.0"}, {"Role", role}});
  xml.leaf("KmsUri", certificate.kms_uri).leaf("UserIdFormat", "2");
  xml.leaf("UserKeyPeriod", std::to_string(certificate.key_period));
  xml.leaf("UserKeyOffset", std::to_string(certificate.key_offset));
  xml.leaf("PubEncKey", keys::to_hex(certificate.encryption_key).view());
  xml.leaf("PubAuthKey", keys::to_hex(certificate.authentication_key).view());
  xml.leaf("ParameterSet", "1");
  if (!certificate.domains.empty()) {
    xml.open("KmsDomainList");
    for (const auto& domain : certificate.domains) xml.leaf("KmsDomain", domain);
    xml.close("KmsDomainList");
  }
  xml.close("KmsCertificate");
}

void write_key(XmlWriter& xml, std::string_view name, std::string_view octets) {
  xml.leaf(name, keys::to_hex(octets).view(), {{"xsi:type", "KeyContentType"}});
}

}  // namespace

std::string write_init(const Heading& heading, const keys::KmsCertificate& home) {
  auto xml = begin_message(heading, "KmsInit");
  write_certificate(xml, home, "Root");
  return end_message(xml, "KmsInit");
}

std::string write_key_prov(const Heading& heading, const keys::KmsCertificate& home,
                           const keys::KeySet& set) {
  auto xml = begin_message(heading, "KmsKeyProv");
  xml.open("KmsKeySet", {{"Version", "1.1.0"}});
  xml.leaf("KmsUri", home.kms_uri).leaf("UserUri", heading.user_uri);
  xml.leaf("UserID", keys::to_hex(home.uid_of(heading.user_uri, set.period)).view());
  xml.leaf("ValidFrom", date_time(home.start_of(set.period)));
  xml.leaf("ValidTo", date_time(home.start_of(set.period + 1) - 1s));
  xml.leaf("KeyPeriodNo", std::to_string(set.period));
  write_key(xml, "UserDecryptKey", set.decryption_key.view());
  write_key(xml, "UserSigningKeySSK", set.signing_key.view());
  write_key(xml, "UserPubTokenPVT", set.validation_token);
  return end_message(xml.close("KmsKeySet"), "KmsKeyProv");
}

std::string write_cert_cache(const Heading& heading, const std::vector<keys::KmsCertificate>& others) {
  auto xml = begin_message(heading, "KmsCertCache");
  for (const auto& certificate : others) write_certificate(xml, certificate, "External");
  return end_message(xml, "KmsCertCache");
}

std::string write_error(const Heading& heading, const KmsError& error) {
  auto xml = begin_response(heading);
  xml.open("KmsError").leaf("ErrorCode", error.code).leaf("ErrorMsg", error.message).close("KmsError");
  return xml.close("KmsResponse").finish();
}

}  // namespace mcptt::kms
