#include "stack/sip/parser.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <utility>

#include "stack/base/text.hpp"
#include "stack/sip/header_grammar.hpp"

namespace mcptt::sip {
namespace {

constexpr std::size_t most_headers = 256;

bool is_token(std::string_view text) {
  return !text.empty() && std::all_of(text.begin(), text.end(), [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '-' || (c >= '0' && c <= '9') ||
           std::string_view(".!%*_+`'~").find(c) != std::string_view::npos;
  });
}

// Whether any of these eight octets is below a space.
bool has_control_character(const char* octets) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, octets, sizeof word);
  return ((word - ones * ' ') & ~word & (ones * 0x80)) != 0;
}

// RFC 3261 7.3.3
std::string_view long_name(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 16> compact{{
      {"a", "Accept-Contact"},
      {"b", "Referred-By"},
      {"c", "Content-Type"},
      {"e", "Content-Encoding"},
      {"f", "From"},
      {"i", "Call-ID"},
      {"k", "Supported"},
      {"l", "Content-Length"},
      {"m", "Contact"},
      {"o", "Event"},
      {"r", "Refer-To"},
      {"s", "Subject"},
      {"t", "To"},
      {"u", "Allow-Events"},
      {"v", "Via"},
      {"x", "Session-Expires"},
  }};
  if (name.size() != 1) return name;
  for (const auto& [letter, full] : compact) {
    if (equals_ignoring_case(name, letter)) return full;
  }
  return name;
}

class Reader {
 public:
  explicit Reader(std::string_view text) { message_.text.assign(text.begin(), text.end()); }

  // Leaves the headers as names and values.
  void split_head() {
    const std::string_view text(message_.text.data(), message_.text.size());
    const auto body = std::min(find_body(text), text.size());
    message_.body = text.substr(body);
    unfold(std::span(message_.text).first(body));

    auto [line, rest] = cut(text.substr(0, body), '\n');
    start_line_ = trim(line);
    message_.headers.reserve(24);
    while (!rest.empty()) {
      std::tie(line, rest) = cut(rest, '\n');
      if (!trim(line).empty()) add_header(line);
    }
  }

  Result<std::optional<std::size_t>> content_length() const {
    std::optional<std::size_t> length;
    for (const auto& header : message_.headers) {
      if (!header.is("Content-Length")) continue;
      const auto value = parse_number<std::size_t>(header.value);
      if (!value || (length && *length != *value)) return fail("Bad Content-Length");
      length = value;
    }
    return length;
  }

  Parsed read() && {
    split_head();
    if (message_.headers.size() > most_headers) message_.headers.resize(most_headers);
    if (read_start_line()) {
      read_transaction_headers();
      read_addresses();
      read_numbers();
      read_body();
    }
    return {std::move(message_), std::move(defect_)};
  }

 private:
  void note(std::string reason, int status = 400) {
    if (!defect_) defect_ = Defect{status, std::move(reason)};
  }

  // Afterwards each header is one line, and no value holds a character that could end a line.
  void unfold(std::span<char> head) {
    const auto at = [&](std::size_t i) { return i < head.size() ? head[i] : '\0'; };
    for (std::size_t i = 0; i < head.size(); ++i) {
      while (i + 8 < head.size() && !has_control_character(&head[i])) i += 8;
      const char c = head[i];
      if (static_cast<unsigned char>(c) >= ' ') continue;
      if (c == '\n' && at(i + 1) != ' ' && at(i + 1) != '\t') continue;
      if (c != '\n' && c != '\t' && (c != '\r' || at(i + 1) != '\n')) note("Control Character in a Header");
      head[i] = ' ';
    }
  }

  void add_header(std::string_view line) {
    const auto [name, value] = cut(line, ':');
    if (name.size() == line.size() || !is_token(trim(name))) return note("Bad Header Line");
    if (message_.headers.size() == most_headers) note("Too Many Headers");
    message_.headers.push_back({long_name(trim(name)), trim(value)});
  }

  bool read_start_line() {
    const auto [first, rest] = cut(start_line_, ' ');
    const auto [second, third] = cut(rest, ' ');
    if (equals_ignoring_case(first, "SIP/2.0")) {
      message_.status = parse_number<int>(second).value_or(0);
      message_.phrase = third;
      if (message_.status >= 100 && message_.status <= 699) return true;
    } else if (is_token(first)) {
      message_.method = parse_method(first);
      message_.method_name = first;
      message_.request_uri = second;
      if (second.find(':') == std::string_view::npos || !to_lower(third).starts_with("sip/")) {
        note("Bad Request Line");
      }
      if (!equals_ignoring_case(third, "SIP/2.0")) note("Version Not Supported", 505);
      return true;
    }
    note("Bad Start Line");
    return false;
  }

  // A header that every message has exactly once. A second with the same value does no harm.
  std::string_view required(std::string_view name) {
    std::string_view value;
    for (const auto& header : message_.headers) {
      if (!header.is(name)) continue;
      if (!value.empty() && value != header.value) note("More Than One " + std::string(name));
      value = header.value;
    }
    if (value.empty()) note("Missing " + std::string(name));
    return value;
  }

  NameAddress party(std::string_view name) {
    auto address = parse_name_address(required(name));
    if (!address) note("Bad " + std::string(name));
    return std::move(address).value_or(NameAddress{});
  }

  void read_transaction_headers() {
    message_.via = parse_via(message_.header("Via").value_or(""));
    if (!message_.via) note("Missing or Bad Via");
    message_.from = party("From");
    message_.to = party("To");
    message_.call_id = required("Call-ID");

    const auto [digits, rest] = cut(required("CSeq"), ' ');
    const auto number = parse_number<std::uint32_t>(digits);
    const auto method = trim(rest);
    if (!number || !is_token(method)) note("Bad CSeq");
    message_.cseq = number.value_or(0);
    if (!message_.is_request()) {
      message_.method = parse_method(method);
      message_.method_name = method;
    } else if (method != message_.method_name) {
      note("CSeq Names Another Method");
    }
  }

  std::vector<NameAddress> addresses(std::string_view name) {
    std::vector<NameAddress> all;
    for (const auto& header : message_.headers) {
      if (header.is(name) && !parse_name_addresses(header.value, all)) {
        note("Bad " + std::string(name));
      }
    }
    return all;
  }

  void read_addresses() {
    if (auto contacts = addresses("Contact"); !contacts.empty())
      message_.contact = std::move(contacts.front());
    message_.record_route = addresses("Record-Route");
    message_.asserted_identities = addresses("P-Asserted-Identity");
  }

  void read_numbers() {
    if (const auto hops = message_.header("Max-Forwards")) {
      message_.max_forwards = parse_number<std::uint8_t>(*hops);
      if (!message_.max_forwards) note("Bad Max-Forwards");
    }
    for (const std::string_view name : {"Expires", "Session-Expires", "Min-SE"}) {
      if (message_.header(name) && !message_.seconds(name)) note("Bad " + std::string(name));
    }
  }

  // RFC 3261 18.3
  void read_body() {
    const auto length = content_length();
    if (!length) return note(length.error().message);
    const auto size = length->value_or(message_.body.size());
    if (size > largest_message) return note("Message Too Large", 513);
    if (size > message_.body.size()) return note("Body Shorter Than Content-Length");
    message_.body = message_.body.substr(0, size);
    if (size > 0 && message_.content_type().empty()) note("Missing Content-Type");
  }

  Message message_;
  std::string_view start_line_;
  std::optional<Defect> defect_;
};

}  // namespace

Parsed parse(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of("\r\n"), text.size()));
  return Reader(text).read();
}

std::size_t find_body(std::string_view text, std::size_t from) {
  for (auto end = text.find('\n', from); end != std::string_view::npos; end = text.find('\n', end + 1)) {
    const auto next = text.substr(end + 1);
    if (next.starts_with("\r\n")) return end + 3;
    if (next.starts_with('\n')) return end + 2;
  }
  return std::string_view::npos;
}

Result<std::optional<std::size_t>> declared_length(std::string_view head) {
  Reader reader(head);
  reader.split_head();
  return reader.content_length();
}

}  // namespace mcptt::sip
