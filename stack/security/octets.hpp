#pragma once

#include <string>
#include <string_view>

// Bytes as OpenSSL takes them.
namespace mcptt::security {

inline const unsigned char* octets(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

inline unsigned char* writable_octets(char* bytes) { return reinterpret_cast<unsigned char*>(bytes); }
inline unsigned char* writable_octets(std::string& bytes) { return writable_octets(bytes.data()); }

}  // namespace mcptt::security
