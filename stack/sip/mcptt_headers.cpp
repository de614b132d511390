#include "stack/sip/mcptt_headers.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt::sip {

void add_accept_contact(Draft& draft) {
  draft.add("Accept-Contact", "*;+g.3gpp.mcptt;require;explicit");
  draft.add("Accept-Contact",
            R"(*;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";require;explicit)");
}

bool accepts_only_mcptt(const Message& request) {
  return std::any_of(request.headers.begin(), request.headers.end(), [](const Header& header) {
    return header.is("Accept-Contact") &&
           to_lower(percent_decode(header.value).value_or("")).find(mcptt_service) != std::string::npos;
  });
}

std::string registration_token_in(std::string_view parameters) {
  std::string token(find_parameter(parameters, "+g.3gpp.registration-token").value_or(""));
  std::erase_if(token, [](char c) { return c == '"' || c == '<' || c == '>'; });
  return token;
}

std::optional<AnswerMode> parse_answer_mode(std::string_view value) {
  value = trim(cut(value, ';').first);
  // TS 24.379 11.1.1.2.2.1 spells the first "Automatic".
  if (equals_ignoring_case(value, "Auto") || equals_ignoring_case(value, "Automatic")) {
    return AnswerMode::automatic;
  }
  if (equals_ignoring_case(value, "Manual")) return AnswerMode::manual;
  return std::nullopt;
}

std::string_view header_value(AnswerMode mode) { return mode == AnswerMode::automatic ? "Auto" : "Manual"; }

Commencement read_commencement(const Message& request) {
  return {parse_answer_mode(request.token("Answer-Mode")),
          parse_answer_mode(request.token("Priv-Answer-Mode"))};
}

void add_commencement(Draft& draft, const Commencement& commencement) {
  if (commencement.requested) draft.add("Answer-Mode", header_value(*commencement.requested));
  if (commencement.privileged) draft.add("Priv-Answer-Mode", header_value(*commencement.privileged));
}

}  // namespace mcptt::sip
