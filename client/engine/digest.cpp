#include "client/engine/digest.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include "stack/base/text.hpp"

namespace mcptt::client {
namespace {

using DigestParameters = std::map<std::string, std::string>;

// Takes a token or a quoted string from the front of `rest`.
std::optional<std::string> take_digest_value(std::string_view& rest) {
  if (!rest.starts_with('"')) {
    const auto token = rest.substr(0, rest.find(','));
    rest.remove_prefix(token.size());
    return std::string(trim(token));
  }
  std::string value;
  for (std::size_t i = 1; i < rest.size(); ++i) {
    if (rest[i] == '"') {
      rest.remove_prefix(i + 1);
      return value;
    }
    if (rest[i] == '\\' && i + 1 < rest.size()) ++i;
    value += rest[i];
  }
  return std::nullopt;
}

std::optional<DigestParameters> read_digest_parameters(std::string_view rest) {
  DigestParameters parameters;
  for (auto start = rest.find_first_not_of(", \t"); start != std::string_view::npos;
       start = rest.find_first_not_of(", \t")) {
    const auto [name, after] = cut(rest.substr(start), '=');
    rest = trim(after);
    auto value = take_digest_value(rest);
    if (!value || !parameters.emplace(to_lower(trim(name)), std::move(*value)).second) return std::nullopt;
  }
  return parameters;
}

bool is_session_variant(std::string_view algorithm) { return to_lower(algorithm).ends_with("-sess"); }

// Null for one that we do not know.
const EVP_MD* hash_of_algorithm(std::string_view algorithm) {
  if (algorithm.empty()) return EVP_md5();
  if (is_session_variant(algorithm)) algorithm.remove_suffix(std::string_view("-sess").size());
  if (equals_ignoring_case(algorithm, "MD5")) return EVP_md5();
  if (equals_ignoring_case(algorithm, "SHA-256")) return EVP_sha256();
  if (equals_ignoring_case(algorithm, "SHA-512-256")) return EVP_sha512_256();
  return nullptr;
}

// Of the pieces with colons between them, in hexadecimal. Empty where OpenSSL's policy forbids the hash.
std::string hash_joined(const EVP_MD* hash, std::initializer_list<std::string_view> pieces) {
  const std::string text = fmt::format("{}", fmt::join(pieces, ":"));
  std::array<unsigned char, EVP_MAX_MD_SIZE> sum{};
  unsigned size = 0;
  if (EVP_Digest(text.data(), text.size(), sum.data(), &size, hash, nullptr) != 1) return {};
  return fmt::format("{:02x}", fmt::join(std::span(sum).first(size), ""));
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') result += '\\';
    result += c;
  }
  return result + '"';
}

std::string digest_credentials(std::string_view user, const DigestChallenge& challenge, std::string_view uri,
                               std::string_view response) {
  return fmt::format("Digest username={}, realm={}, nonce={}, uri={}, response={}", in_quotes(user),
                     in_quotes(challenge.realm), in_quotes(challenge.nonce), in_quotes(uri),
                     in_quotes(response));
}

}  // namespace

bool is_quotable(std::string_view text) {
  return std::none_of(text.begin(), text.end(),
                      [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7f; });
}

std::optional<DigestChallenge> DigestChallenge::parse(std::string_view value) {
  const auto scheme = value.substr(0, value.find_first_of(" \t"));
  if (!equals_ignoring_case(scheme, "Digest") || !is_quotable(value)) return std::nullopt;
  auto read = read_digest_parameters(value.substr(scheme.size()));
  if (!read || !read->contains("realm") || !read->contains("nonce")) return std::nullopt;
  DigestParameters& parameters = *read;

  DigestChallenge challenge{.realm = parameters["realm"],
                            .nonce = parameters["nonce"],
                            .algorithm = parameters["algorithm"],
                            .stale = equals_ignoring_case(parameters["stale"], "true")};
  if (parameters.contains("opaque")) challenge.opaque = parameters["opaque"];
  const auto qualities = split(parameters["qop"], ",");
  challenge.qop_auth = std::any_of(qualities.begin(), qualities.end(),
                                   [](auto one) { return equals_ignoring_case(one, "auth"); });
  // A session key is made from the cnonce, which is sent only with a qop.
  const bool needs_qop = !qualities.empty() || is_session_variant(challenge.algorithm);
  if (hash_of_algorithm(challenge.algorithm) == nullptr || (needs_qop && !challenge.qop_auth))
    return std::nullopt;
  return challenge;
}

// RFC 7616 3.4.1 to 3.4.3
std::string digest_answer(const DigestChallenge& challenge, const DigestInput& input) {
  const EVP_MD* hash = hash_of_algorithm(challenge.algorithm);
  std::string secret = hash_joined(hash, {input.user, challenge.realm, input.password});
  if (is_session_variant(challenge.algorithm))
    secret = hash_joined(hash, {secret, challenge.nonce, input.cnonce});
  const std::string request = hash_joined(hash, {input.method, input.uri});
  const std::string count = fmt::format("{:08x}", input.count);
  const std::string response =
      challenge.qop_auth ? hash_joined(hash, {secret, challenge.nonce, count, input.cnonce, "auth", request})
                         : hash_joined(hash, {secret, challenge.nonce, request});

  std::string value = digest_credentials(input.user, challenge, input.uri, response);
  if (!challenge.algorithm.empty()) value += ", algorithm=" + challenge.algorithm;
  if (challenge.qop_auth)
    value += fmt::format(", qop=auth, nc={}, cnonce={}", count, in_quotes(input.cnonce));
  if (challenge.opaque) value += ", opaque=" + in_quotes(*challenge.opaque);
  return value;
}

std::string digest_introduction(std::string_view user, std::string_view realm, std::string_view uri) {
  return digest_credentials(user, {.realm = std::string(realm)}, uri, "");
}

}  // namespace mcptt::client
