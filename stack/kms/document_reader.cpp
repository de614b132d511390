#include <fmt/core.h>

#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/keys/hex.hpp"
#include "stack/kms/document.hpp"

namespace mcptt::kms {
namespace {

using bodies::XmlDocument;
using bodies::XmlElement;

// An element of a document, with the document that it points into.
struct Found {
  XmlDocument document;
  XmlElement element;
};

// The signature of a SignedKmsResponse is not checked: that takes a transport key, where we trust TLS.
Result<Found> find_response(std::string_view xml) {
  auto document = XmlDocument::parse(xml, "KmsResponse");
  if (document) {
    const auto root = document->root();
    return Found{std::move(*document), root};
  }
  auto wrapper = XmlDocument::parse(xml, "SignedKmsResponse");
  if (!wrapper) return fail(document);
  const auto response = wrapper->root().child("KmsResponse");
  return Found{std::move(*wrapper), response};
}

std::optional<KmsError> error_in(XmlElement response) {
  constexpr std::size_t longest_quoted = 200;
  const auto error = response.child("KmsError");
  if (!error) return std::nullopt;
  const auto quoted = [&](std::string_view name) {
    std::string text(error.child(name).text().substr(0, longest_quoted));
    for (char& c : text) c = c < ' ' || c > '~' ? '?' : c;
    return text;
  };
  return KmsError{quoted("ErrorCode"), quoted("ErrorMsg")};
}

Result<Found> find_message(std::string_view xml, std::string_view kind) {
  auto found = find_response(xml);
  if (!found) return found;
  if (const auto error = error_in(found->element))
    return fail(fmt::format("error {}: {}", error->code, error->message));
  found->element = found->element.child("KmsMessage").child(kind);
  if (!found->element) return fail(fmt::format("there is no <{}>", kind));
  return found;
}

// Reads an element's mandatory children, and keeps the first fault.
class Fields {
 public:
  explicit Fields(XmlElement parent) : parent_(parent) {}

  std::string_view text(std::string_view name) {
    const auto child = parent_.child(name);
    if (child.has_descendant("EncryptedKey"))
      refuse(name, "is wrapped in a transport key, which is not supported");
    if (child.text().empty()) refuse(name, "is missing");
    return child.text();
  }

  std::uint64_t number(std::string_view name) {
    const auto value = parse_number<std::uint64_t>(text(name));
    if (!value) refuse(name, "is not a number");
    return value.value_or(0);
  }

  keys::Secret octets(std::string_view name) {
    auto value = keys::from_hex(text(name));
    if (!value) refuse(name, "is not hexadecimal");
    return std::move(value).value_or(keys::Secret());
  }

  void expect_if_present(std::string_view name, std::uint64_t supported) {
    if (parent_.child(name) && number(name) != supported) refuse(name, fmt::format("is not {}", supported));
  }

  const Result<>& outcome() const { return outcome_; }

 private:
  void refuse(std::string_view name, std::string_view fault) {
    if (outcome_) outcome_ = fail(fmt::format("<{}> {}", name, fault), parent_.line());
  }

  XmlElement parent_;
  Result<> outcome_;
};

// What cannot be read as a boolean counts as true.
bool is_revoked(XmlElement element) {
  const auto revoked = element.child("Revoked");
  return revoked && revoked.boolean().value_or(true);
}

Result<keys::KmsCertificate> read_certificate(XmlElement element) {
  if (is_revoked(element)) return element.refuse("is revoked");
  Fields fields(element);
  fields.expect_if_present("UserIdFormat", 2);
  fields.expect_if_present("ParameterSet", 1);
  keys::KmsCertificate certificate{.kms_uri = std::string(fields.text("KmsUri")),
                                   .key_period = fields.number("UserKeyPeriod"),
                                   .key_offset = fields.number("UserKeyOffset"),
                                   .encryption_key = std::string(fields.octets("PubEncKey").view()),
                                   .authentication_key = std::string(fields.octets("PubAuthKey").view())};
  if (!fields.outcome()) return fail(fields.outcome());
  for (const auto domain : element.child("KmsDomainList").children())
    certificate.domains.emplace_back(domain.text());
  if (const auto usable = certificate.check(); !usable) return fail(usable);
  return certificate;
}

// UserID is not read: its encoding varies, and the UID can be computed.
Result<UserKeys> read_key_set(XmlElement element) {
  Fields fields(element);
  UserKeys user{.kms_uri = std::string(fields.text("KmsUri")),
                .user_uri = std::string(fields.text("UserUri")),
                .set = {.period = fields.number("KeyPeriodNo"),
                        .decryption_key = fields.octets("UserDecryptKey"),
                        .signing_key = fields.octets("UserSigningKeySSK"),
                        .validation_token = std::string(fields.octets("UserPubTokenPVT").view())}};
  if (!fields.outcome()) return fail(fields.outcome());
  return user;
}

}  // namespace

Result<keys::KmsCertificate> read_init(std::string_view xml) {
  const auto init = find_message(xml, "KmsInit");
  if (!init) return fail(init);
  const auto certificate = init->element.child("KmsCertificate");
  if (!certificate) return init->element.refuse("has no certificate");
  return read_certificate(certificate);
}

Result<std::vector<UserKeys>> read_key_prov(std::string_view xml) {
  const auto provision = find_message(xml, "KmsKeyProv");
  if (!provision) return fail(provision);
  std::vector<UserKeys> all;
  for (const auto element : provision->element.children("KmsKeySet")) {
    if (is_revoked(element)) continue;
    auto user = read_key_set(element);
    if (!user) return fail(user);
    all.push_back(std::move(*user));
  }
  return all;
}

Result<std::vector<keys::KmsCertificate>> read_cert_cache(std::string_view xml) {
  const auto cache = find_message(xml, "KmsCertCache");
  if (!cache) return fail(cache);
  std::vector<keys::KmsCertificate> usable;
  for (const auto element : cache->element.children()) {
    const bool wrapped = element.name() == "SignedKmsCertificate";
    auto certificate = read_certificate(wrapped ? element.child("KmsCertificate") : element);
    if (certificate) usable.push_back(std::move(*certificate));
  }
  return usable;
}

std::optional<KmsError> read_error(std::string_view xml) {
  const auto response = find_response(xml);
  return response ? error_in(response->element) : std::nullopt;
}

}  // namespace mcptt::kms
