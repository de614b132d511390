#include "stack/sip/message.hpp"

#include <algorithm>
#include <array>

#include "stack/base/text.hpp"
#include "stack/sip/status.hpp"

namespace mcptt::sip {
namespace {

constexpr std::array<std::string_view, 14> method_names{
    "INVITE", "ACK",     "BYE",       "CANCEL", "OPTIONS", "REGISTER", "UPDATE",
    "INFO",   "PUBLISH", "SUBSCRIBE", "NOTIFY", "MESSAGE", "REFER",    "PRACK"};
static_assert(method_names.size() == static_cast<std::size_t>(Method::unknown));

std::optional<std::uint32_t> parse_seconds(std::string_view text) {
  if (text.empty() || text.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  return parse_number<std::uint32_t>(text).value_or(UINT32_MAX);
}

}  // namespace

std::string_view to_string(Method method) { return method_names.at(static_cast<std::size_t>(method)); }

Method parse_method(std::string_view name) {
  return static_cast<Method>(std::find(method_names.begin(), method_names.end(), name) -
                             method_names.begin());
}

std::string_view NameAddress::tag() const { return find_parameter(parameters, "tag").value_or(""); }

Message Message::local_failure(int status) {
  Message message;
  message.status = status;
  message.phrase = reason_phrase(status);
  return message;
}

std::optional<std::string_view> Message::header(std::string_view name) const {
  for (const auto& candidate : headers) {
    if (candidate.is(name)) return candidate.value;
  }
  return std::nullopt;
}

std::vector<std::string_view> Message::tokens(std::string_view name) const {
  std::vector<std::string_view> all;
  for (const auto& candidate : headers) {
    if (!candidate.is(name)) continue;
    for (const auto one : split(candidate.value, ",")) all.push_back(one);
  }
  return all;
}

bool Message::lists(std::string_view name, std::string_view token) const {
  const auto all = tokens(name);
  return std::any_of(all.begin(), all.end(), [&](auto one) { return equals_ignoring_case(one, token); });
}

std::string_view Message::token(std::string_view name) const {
  return trim(cut(header(name).value_or(""), ';').first);
}

std::optional<std::uint32_t> Message::seconds(std::string_view name) const {
  return parse_seconds(token(name));
}

std::uint32_t expiry_of(const Message& message, std::uint32_t usual) {
  const auto parameter =
      message.contact ? find_parameter(message.contact->parameters, "expires") : std::nullopt;
  return parse_seconds(parameter.value_or("")).value_or(message.seconds("Expires").value_or(usual));
}

}  // namespace mcptt::sip
