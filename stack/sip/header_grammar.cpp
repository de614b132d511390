#include "stack/sip/header_grammar.hpp"

#include <sofia-sip/sip_header.h>
#include <sofia-sip/su_alloc.h>

#include <algorithm>
#include <array>
#include <string>

#include "stack/base/text.hpp"

namespace mcptt::sip {
namespace {

// The memory of one parse, on the stack until it outgrows it.
class Arena {
 public:
  Arena() : home_(su_home_auto(space_.data(), sizeof space_)) {}
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() { su_home_deinit(home_); }

  su_home_t* home() { return home_; }

  // sofia-sip recurses for each value and asserts on sizes, so only values of a sane size reach it.
  template <class Parsed>
  const Parsed* parse(Parsed* (*make)(su_home_t*, const char*), std::string_view value) {
    constexpr std::size_t longest = 8192;
    constexpr std::ptrdiff_t most_separators = 128;
    const auto separators =
        std::count_if(value.begin(), value.end(), [](char c) { return c == ',' || c == ';'; });
    if (value.empty() || value.size() > longest || separators > most_separators) return nullptr;
    return make(home_, su_strndup(home_, value.data(), static_cast<isize_t>(value.size())));
  }

 private:
  std::array<su_home_t, SU_HOME_AUTO_SIZE(2048)> space_;
  su_home_t* home_;
};

std::optional<NameAddress> to_name_address(Arena& arena, const url_t* url, const msg_param_t* parameters) {
  const char* uri = url_as_string(arena.home(), url);
  if (uri == nullptr) return std::nullopt;
  NameAddress address{uri, {}};
  // The URI is written into requests, bare and in angle brackets.
  if (address.uri.empty() || address.uri.find_first_of(" \t<>\"") != std::string::npos) return std::nullopt;
  for (; parameters != nullptr && *parameters != nullptr; ++parameters) {
    if (!address.parameters.empty()) address.parameters += ';';
    address.parameters += *parameters;
  }
  return address;
}

}  // namespace

std::optional<Via> parse_via(std::string_view value) {
  Arena arena;
  const sip_via_t* via = arena.parse(sip_via_make, value);
  if (via == nullptr || via->v_host == nullptr) return std::nullopt;
  const bool by_tls = via->v_protocol != nullptr && equals_ignoring_case(via->v_protocol, "SIP/2.0/TLS");
  const std::uint16_t sip_port = by_tls ? 5061 : 5060;
  const auto port = via->v_port != nullptr ? parse_number<std::uint16_t>(via->v_port) : sip_port;
  if (!port) return std::nullopt;
  return Via{via->v_host, *port, via->v_branch != nullptr ? via->v_branch : "", via->v_rport != nullptr};
}

std::optional<NameAddress> parse_name_address(std::string_view value) {
  Arena arena;
  const sip_from_t* from = arena.parse(sip_from_make, value);
  if (from == nullptr) return std::nullopt;
  return to_name_address(arena, from->a_url, from->a_params);
}

bool parse_name_addresses(std::string_view value, std::vector<NameAddress>& addresses) {
  Arena arena;
  const sip_contact_t* first = arena.parse(sip_contact_make, value);
  for (const auto* contact = first; contact != nullptr; contact = contact->m_next) {
    auto address = to_name_address(arena, contact->m_url, contact->m_params);
    if (!address) return false;
    addresses.push_back(std::move(*address));
  }
  return first != nullptr;
}

}  // namespace mcptt::sip
