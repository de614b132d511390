#pragma once

#include "stack/keys/shared_key.hpp"

// The keys that come from a PCK or a CSK.
namespace mcptt::protection {

// The crypto session (CS-ID) of each stream.
enum class Stream : std::uint8_t { callers_speech = 0, callees_speech = 1, control = 6 };

// TS 33.180 7.4.1 and 9.4.6
struct MasterKey {
  keys::Secret key;
  keys::Secret salt;
};
MasterKey master_key(const keys::SharedKey& shared, Stream stream);

// F.1.4
struct XmlKeys {
  std::string name;
  keys::Secret confidentiality;
  keys::Secret integrity;
};
// `user` is the MCPTT ID of the hop's client, as its key message had it.
XmlKeys xml_keys(const keys::SharedKey& csk, std::string_view user);

// The key's ID in four octets, which is also its MKI.
std::string id_octets(const keys::SharedKey& shared);

}  // namespace mcptt::protection
