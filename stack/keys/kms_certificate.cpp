#include <algorithm>

#include "stack/base/identity.hpp"
#include "stack/base/text.hpp"
#include "stack/keys/digest.hpp"
#include "stack/keys/key_ring.hpp"
#include "stack/keys/ntp_time.hpp"
#include "stack/media/big_endian.hpp"

namespace mcptt::keys {
namespace {

// In as few octets as it needs, and at least one.
std::string shortest_octets(std::uint64_t number) {
  std::string octets;
  do {
    octets.insert(octets.begin(), static_cast<char>(number));
    number >>= 8U;
  } while (number != 0);
  return octets;
}

// Empty for a tel: URI, or for text that is no URI.
std::string domain_of(std::string_view uri) {
  const auto canonical = canonical_uri(uri);
  if (!canonical || canonical->starts_with("tel:")) return {};
  auto host = cut(*canonical, ':').second;
  if (const auto at = host.find('@'); at != std::string_view::npos) host.remove_prefix(at + 1);
  return std::string(host.substr(0, host.starts_with('[') ? host.find(']') + 1 : host.find(':')));
}

}  // namespace

bool is_same_uri(std::string_view a, std::string_view b) {
  const auto canonical = canonical_uri(a);
  return canonical ? canonical == canonical_uri(b) : a == b;
}

std::uint64_t KmsCertificate::period_at(WallTime time) const {
  const auto seconds = seconds_since_1900(time);
  return key_period == 0 || seconds < key_offset ? 0 : (seconds - key_offset) / key_period;
}

WallTime KmsCertificate::start_of(std::uint64_t period) const {
  // A KMS may name a period of any length, but WallTime ends in 2262.
  constexpr std::uint64_t year_2200 = 9'467'107'200;
  const auto offset = std::min(key_offset, year_2200);
  const bool in_range = key_period == 0 || period <= (year_2200 - offset) / key_period;
  const std::chrono::seconds start(in_range ? offset + period * key_period : year_2200);
  return WallTime(start - from_1900_to_1970);
}

std::string KmsCertificate::uid_of(std::string_view uri, std::uint64_t period) const {
  std::string input(1, '\0');
  const auto append = [&input](std::string_view parameter) {
    input += parameter;
    media::append16(input, parameter.size());
  };
  append("MIKEY-SAKKE-UID");
  append(uri);
  append(kms_uri);
  for (const auto number : {key_period, key_offset, period}) append(shortest_octets(number));
  return std::string(digest_of({input}).view());
}

bool KmsCertificate::lists_domain_of(std::string_view uri) const {
  const auto domain = domain_of(uri);
  return !domain.empty() && std::any_of(domains.begin(), domains.end(), [&](const std::string& listed) {
    return equals_ignoring_case(listed, domain);
  });
}

Result<> KmsCertificate::check() const {
  if (kms_uri.empty()) return fail("the KMS has no URI");
  if (key_period == 0) return fail("the KMS's key period is zero");
  if (!sakke::is_point(encryption_key)) return fail("the KMS's encryption key is not on the curve");
  if (!eccsi::is_point(authentication_key)) return fail("the KMS's authentication key is not on the curve");
  return {};
}

}  // namespace mcptt::keys
