#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "config/document.hpp"
#include "config/settings.hpp"

// The kinds of value that settings have. Each parser's error says what would have been right.
namespace mcptt::config {

Parser<std::string> text();  // not empty
Parser<std::int64_t> integer(std::int64_t least, std::int64_t most);
Parser<std::string> domain_name();
Parser<std::string> node_name();
Parser<PublicIdentity> sip_uri();
Parser<ListenAddress> listen_address();
Parser<Address> address();
Parser<Host> reachable_host();
Parser<Subnet> subnet();
Parser<NextHops> next_hop();
Parser<Address> name_server();
Parser<AdvertisedAddress> advertised_address();  // without its listener
Parser<PortRange> port_range();
Parser<std::uint8_t> dscp();
Parser<AnswerMode> answer_mode();
Parser<Severity> severity();
Parser<bool> boolean();
Parser<policy::AliasSelection> alias_selection();
Parser<FunctionalAlias> functional_alias();

// `folder` ends in a slash, and is where relative paths start. The first three give the file's contents.
Parser<std::string> secret_file(const std::string& folder);
Parser<std::string> bearer_token_file(const std::string& folder);
Parser<std::string> key_set_file(const std::string& folder);
Parser<std::string> database_url(const std::string& folder);
Parser<std::string> file_path(const std::string& folder);

// An integer as a count, a priority or a duration.
template <class T>
Parser<T> number(std::int64_t least, std::int64_t most) {
  return [parse = integer(least, most)](const toml::node& node) {
    return parse(node).map([](std::int64_t value) { return static_cast<T>(value); });
  };
}

// At least one item, and none twice where items can be compared.
template <class T>
Parser<std::vector<T>> list_of(Parser<T> parse) {
  return [parse = std::move(parse)](const toml::node& node) -> Result<std::vector<T>> {
    if (!node.is_array()) return fail("must be a list in square brackets");
    std::vector<T> values;
    for (const auto& item : *node.as_array()) {
      auto value = parse(item);
      if (!value) return fail(value.error().message, line_of(item));
      if constexpr (std::equality_comparable<T>) {
        if (std::find(values.begin(), values.end(), *value) != values.end())
          return fail(value->to_string() + " is listed twice", line_of(item));
      }
      values.push_back(std::move(*value));
    }
    if (values.empty()) return fail("must not be empty");
    return values;
  };
}

// A single value stands for a list of one.
template <class T>
Parser<std::vector<T>> one_or_list_of(Parser<T> parse) {
  return [parse = std::move(parse)](const toml::node& node) -> Result<std::vector<T>> {
    if (node.is_array()) return list_of(parse)(node);
    return parse(node).map([](const T& value) { return std::vector{value}; });
  };
}

}  // namespace mcptt::config
