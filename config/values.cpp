#include "config/values.hpp"

#include <fmt/core.h>

#include "stack/base/file.hpp"
#include "stack/base/text.hpp"
#include "stack/security/key_set.hpp"

namespace mcptt::config {
namespace {

bool has_control_character(std::string_view value) {
  return std::any_of(value.begin(), value.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; });
}

// A string that `convert` turns into a Result<T>.
template <class T, class Convert>
Parser<T> from_text(Convert convert) {
  return [convert](const toml::node& node) { return text()(node).and_then(convert); };
}

tl::unexpected<Error> is_not(std::string_view value, std::string_view expected) {
  return fail(fmt::format("\"{}\" is not {}", value, expected));
}

tl::unexpected<Error> names_no_host(std::string_view value, std::string_view where_it_goes) {
  return fail(
      fmt::format("\"{}\" stands for every address; name the one that peers reach, since it goes into {}",
                  value, where_it_goes));
}

std::string resolve(const std::string& folder, std::string_view path) {
  return (path.starts_with('/') ? "" : folder) + std::string(path);
}

}  // namespace

Parser<std::string> text() {
  return [](const toml::node& node) -> Result<std::string> {
    if (!node.is_string()) return fail("must be a string in quotes");
    const std::string& value = node.as_string()->get();
    if (value.empty()) return fail("must not be empty");
    if (has_control_character(value)) return fail("must not hold a control character");
    return value;
  };
}

Parser<std::int64_t> integer(std::int64_t least, std::int64_t most) {
  return [least, most](const toml::node& node) -> Result<std::int64_t> {
    const auto* value = node.as_integer();
    if (value != nullptr && value->get() >= least && value->get() <= most) return value->get();
    return fail(fmt::format("must be a whole number from {} to {}{}", least, most,
                            node.is_string() ? ", without quotes" : ""));
  };
}

Parser<std::string> domain_name() {
  return from_text<std::string>([](const std::string& value) -> Result<std::string> {
    constexpr std::size_t longest = 240;  // leaves room in an identity for the default PSI
    auto name = to_lower(value);
    if (name.size() > longest || ("." + name + ".").find("..") != std::string::npos ||
        name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") != std::string::npos)
      return is_not(value, "a domain name such as mcptt.example.org");
    return name;
  });
}

Parser<std::string> node_name() {
  return from_text<std::string>([](const std::string& value) -> Result<std::string> {
    if (value.size() > 64 ||
        to_lower(value).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") != std::string::npos)
      return is_not(value, "a name of at most 64 letters, digits, dots, hyphens and underscores");
    return value;
  });
}

Parser<PublicIdentity> sip_uri() {
  return from_text<PublicIdentity>([](const std::string& value) -> Result<PublicIdentity> {
    const auto uri = PublicIdentity::parse(value);
    if (uri && uri->str().starts_with("sip")) return *uri;
    return is_not(value, "a SIP URI such as sip:mcptt-pf@mcptt.example.org");
  });
}

Parser<ListenAddress> listen_address() {
  return from_text<ListenAddress>([](const std::string& value) -> Result<ListenAddress> {
    const auto listen = ListenAddress::parse(value);
    if (!listen || listen->address.port == 0)
      return is_not(value,
                    "udp, tcp or tls with an IP address and a port, as udp:192.0.2.1:5060 or tls:[::1]:5061");
    if (listen->address.host.is_unspecified()) return names_no_host(value, "Via and Contact");
    return *listen;
  });
}

Parser<Address> address() {
  return from_text<Address>([](const std::string& value) -> Result<Address> {
    if (const auto parsed = Address::parse(value); parsed && parsed->port != 0) return *parsed;
    return is_not(value, "an IP address and a port, as 127.0.0.1:8080 or [::1]:8080");
  });
}

Parser<Host> reachable_host() {
  return from_text<Host>([](const std::string& value) -> Result<Host> {
    const auto host = Host::parse(value);
    if (!host) return is_not(value, "an IP address");
    if (host->is_unspecified()) return names_no_host(value, "SDP");
    return *host;
  });
}

Parser<Subnet> subnet() {
  return from_text<Subnet>([](const std::string& value) -> Result<Subnet> {
    if (const auto parsed = Subnet::parse(value)) return *parsed;
    return is_not(value, "an IP address or a subnet such as 192.0.2.0/24");
  });
}

Parser<PortRange> port_range() {
  return from_text<PortRange>([](const std::string& value) -> Result<PortRange> {
    const auto [from, to] = cut(value, '-');
    const auto first = parse_number<std::uint16_t>(trim(from));
    const auto last = parse_number<std::uint16_t>(trim(to));
    if (first && last && *first != 0 && *first < *last) return PortRange{*first, *last};
    return is_not(value, "a rising range of ports from 1 to 65535, such as 20000-29999");
  });
}

// The names are those of RFC 2474 4.2.2, RFC 2597 6 and RFC 3246.
Parser<std::uint8_t> dscp() {
  return [](const toml::node& node) -> Result<std::uint8_t> {
    if (auto value = number<std::uint8_t>(0, 63)(node)) return value;
    const auto name = to_lower(text()(node).value_or(""));
    if (name == "ef") return std::uint8_t{46};
    for (unsigned level = 0; level < 8; ++level) {
      if (name == fmt::format("cs{}", level)) return static_cast<std::uint8_t>(8 * level);
      for (unsigned drop = 1; drop <= 3 && level >= 1 && level <= 4; ++drop) {
        if (name == fmt::format("af{}{}", level, drop))
          return static_cast<std::uint8_t>(8 * level + 2 * drop);
      }
    }
    return fail(
        R"(must be a whole number from 0 to 63 without quotes, or a name such as "EF", "AF41" or "CS5")");
  };
}

Parser<AnswerMode> answer_mode() {
  return from_text<AnswerMode>([](const std::string& value) -> Result<AnswerMode> {
    if (value == "automatic") return AnswerMode::automatic;
    if (value == "manual") return AnswerMode::manual;
    return is_not(value, "automatic or manual");
  });
}

Parser<policy::AliasSelection> alias_selection() {
  using enum policy::AliasSelection;
  return from_text<policy::AliasSelection>([](const std::string& value) -> Result<policy::AliasSelection> {
    if (value == "longest-held") return longest_held;
    if (value == "in-turn") return in_turn;
    if (value == "least-busy") return least_busy;
    if (value == "nearest") return nearest;
    if (value == "refuse") return refuse;
    return is_not(value, "longest-held, in-turn, least-busy, nearest or refuse");
  });
}

Parser<FunctionalAlias> functional_alias() {
  return from_text<FunctionalAlias>([](const std::string& value) -> Result<FunctionalAlias> {
    if (const auto alias = FunctionalAlias::parse(value)) return *alias;
    return is_not(value, "a URI such as sip:dispatcher@mcptt.example.org");
  });
}

Parser<bool> boolean() {
  return [](const toml::node& node) -> Result<bool> {
    if (const auto* value = node.as_boolean()) return value->get();
    return fail("expected true or false, without quotes");
  };
}

Parser<Severity> severity() {
  return from_text<Severity>([](const std::string& value) -> Result<Severity> {
    if (value == "debug") return Severity::debug;
    if (value == "info") return Severity::info;
    if (value == "warning") return Severity::warning;
    if (value == "error") return Severity::error;
    return is_not(value, "debug, info, warning or error");
  });
}

Parser<std::string> secret_file(const std::string& folder) {
  return from_text<std::string>(
      [folder](const std::string& name) { return read_secret(resolve(folder, name)); });
}

Parser<std::string> bearer_token_file(const std::string& folder) {
  return from_text<std::string>([folder](const std::string& name) -> Result<std::string> {
    const auto path = resolve(folder, name);
    auto token = read_secret(path);
    if (token && (has_control_character(*token) || trim(*token) != *token))
      return fail(path + " must be one line of text with no space around it, to fit an Authorization header");
    return token;
  });
}

Parser<std::string> key_set_file(const std::string& folder) {
  return from_text<std::string>([folder](const std::string& name) -> Result<std::string> {
    const auto path = resolve(folder, name);
    auto json = read_file(path);
    if (!json) return json;
    if (const auto keys = security::read_key_set(*json); !keys)
      return fail(path + ": " + keys.error().describe());
    return json;
  });
}

Parser<std::string> file_path(const std::string& folder) {
  return from_text<std::string>(
      [folder](const std::string& name) -> Result<std::string> { return resolve(folder, name); });
}

// No error quotes the URL, which may hold a password.
Parser<std::string> database_url(const std::string& folder) {
  return from_text<std::string>([folder](const std::string& url) -> Result<std::string> {
    const auto [scheme, path] = cut(url, ':');
    if ((scheme == "postgresql" || scheme == "postgres") && path.starts_with("//")) return url;
    const bool names_host = path.starts_with("//") && !path.starts_with("///");
    if (scheme != "sqlite" || path.empty() || names_host)
      return fail("must be sqlite:PATH, as sqlite:state.db, or postgresql://HOST/DATABASE");
    return path == ":memory:" ? url : "sqlite:" + resolve(folder, path);
  });
}

}  // namespace mcptt::config
