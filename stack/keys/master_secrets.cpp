#include "stack/keys/master_secrets.hpp"

#include "stack/base/text.hpp"
#include "stack/keys/eccsi.hpp"
#include "stack/keys/hex.hpp"
#include "stack/keys/sakke.hpp"

namespace mcptt::keys {
namespace {

// A string would leave copies behind as it grew.
Secret joined(std::initializer_list<std::string_view> parts) {
  std::size_t size = 0;
  for (const auto part : parts) size += part.size();
  Secret whole(size);
  char* next = whole.data();
  for (const auto part : parts) next += part.copy(next, part.size());
  return whole;
}

}  // namespace

MasterSecrets MasterSecrets::generate() { return {sakke::random_master(), eccsi::random_scalar()}; }

Result<MasterSecrets> MasterSecrets::read(std::string_view text) {
  MasterSecrets secrets;
  for (int number = 1; !text.empty(); ++number) {
    const auto [line, rest] = cut(text, '\n');
    text = rest;
    if (trim(line).empty() || trim(line).starts_with('#')) continue;
    const auto [written_name, digits] = cut(line, '=');
    const auto name = trim(written_name);
    if (name != "sakke" && name != "eccsi")
      return fail("this is neither sakke = HEX nor eccsi = HEX", number);
    Secret& secret = name == "sakke" ? secrets.sakke : secrets.eccsi;
    if (!secret.view().empty()) return fail("this secret is given twice", number);
    auto octets = from_hex(trim(digits));
    if (!octets) return fail("the secret is not pairs of hexadecimal digits", number);
    secret = std::move(*octets);
  }
  if (secrets.sakke.view().empty()) return fail("the sakke secret is missing");
  if (secrets.eccsi.view().empty()) return fail("the eccsi secret is missing");
  return secrets;
}

Secret MasterSecrets::text() const {
  return joined({"# Master secrets of a KMS. Keep them secret.\nsakke = ", to_hex(sakke.view()).view(),
                 "\neccsi = ", to_hex(eccsi.view()).view(), "\n"});
}

}  // namespace mcptt::keys
