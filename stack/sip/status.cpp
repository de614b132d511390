#include "stack/sip/status.hpp"

#include <sofia-sip/sip_status.h>

namespace mcptt::sip {

std::string_view reason_phrase(int status) {
  if (status == 412) return "Conditional Request Failed";  // RFC 3903; sofia-sip has HTTP's phrase
  const char* phrase = sip_status_phrase(status);
  return phrase != nullptr && *phrase != '\0' ? phrase : "Unknown";
}

}  // namespace mcptt::sip
