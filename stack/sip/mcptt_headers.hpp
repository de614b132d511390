#pragma once

#include <optional>
#include <string_view>

#include "stack/base/answer_mode.hpp"
#include "stack/sip/message.hpp"
#include "stack/sip/writer.hpp"

// The header values that mark a request as MCPTT and say how it is to be answered.
namespace mcptt::sip {

constexpr std::string_view mcptt_service = "urn:urn-7:3gpp-service.ims.icsi.mcptt";
constexpr std::string_view info_package = "g.3gpp.mcptt-info";  // RFC 6086
constexpr std::uint32_t for_ever = 4294967295;                  // as Expires

// Contact parameters of the controlling function, and of a client.
constexpr std::string_view focus_tags =
    R"(;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus)";
constexpr std::string_view feature_tags = focus_tags.substr(0, focus_tags.rfind(';'));

void add_accept_contact(Draft& draft);
// Whether an Accept-Contact names the MCPTT service, with or without percent escapes.
bool accepts_only_mcptt(const Message& request);

// The core's name for one registration, from the parameters of Contact or Feature-Caps (TS 24.229 7.9.7 and
// 7.9A.8). Empty when there is none.
std::string registration_token_in(std::string_view parameters);

// RFC 5373
struct Commencement {
  std::optional<AnswerMode> requested;   // Answer-Mode
  std::optional<AnswerMode> privileged;  // Priv-Answer-Mode

  bool forced() const { return privileged == AnswerMode::automatic; }
};

// A value that is neither Auto nor Manual is ignored (RFC 5373 4.2).
std::optional<AnswerMode> parse_answer_mode(std::string_view value);
std::string_view header_value(AnswerMode mode);
Commencement read_commencement(const Message& request);
void add_commencement(Draft& draft, const Commencement& commencement);

}  // namespace mcptt::sip
