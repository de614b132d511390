#pragma once

#include "stack/base/result.hpp"
#include "stack/keys/secret.hpp"

namespace mcptt::keys {

// Whoever has them can open every key and sign for every user of the KMS.
struct MasterSecrets {
  Secret sakke;  // z
  Secret eccsi;  // KSAK

  static MasterSecrets generate();

  // The lines "sakke = HEX" and "eccsi = HEX". Blank lines and those that begin with # are skipped. An error
  // quotes nothing.
  static Result<MasterSecrets> read(std::string_view text);
  Secret text() const;
};

}  // namespace mcptt::keys
