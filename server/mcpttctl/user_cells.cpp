#include "server/mcpttctl/user_cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/json/serialize.hpp>
#include <cmath>

#include "server/mcpttctl/csv.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

using CellValue = Result<boost::json::value>;

tl::unexpected<Error> bad_cell(std::string_view cell, std::string_view why) {
  constexpr std::size_t longest = 80;
  return fail(fmt::format("\"{}{}\" {}", cell.substr(0, longest), cell.size() > longest ? "..." : "", why));
}

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words, [&](auto word) { return equals_ignoring_case(cell, word); });
}

bool has_uri_scheme(std::string_view text) {
  return text.find(':') != std::string_view::npos && is_one_of(cut(text, ':').first, {"sip", "sips", "tel"});
}

// Spreadsheets write their two truth values in the user's language.
CellValue read_yes_or_no(std::string_view cell) {
  if (is_one_of(cell,
                {"yes", "y", "true", "t", "1", "1.0", "on", "x", "ja", "wahr", "oui", "vrai", "verdadero"}))
    return true;
  if (is_one_of(cell,
                {"no", "n", "false", "f", "0", "0.0", "off", "-", "nein", "falsch", "non", "faux", "falso"}))
    return false;
  return bad_cell(cell, "is neither yes nor no");
}

CellValue read_name(std::string_view cell, std::string_view domain) {
  const bool is_uri = has_uri_scheme(cell);
  const bool has_host = cell.find('@') != std::string_view::npos;
  if (!is_uri && !has_host && cell.starts_with('+'))
    return bad_cell(cell, fmt::format("could be tel:{0} or sip:{0}@{1}; write which", cell, domain));
  if (!is_uri && cell.find_first_not_of("0123456789.,Ee+") == std::string_view::npos &&
      cell.find_first_of(",+") != std::string_view::npos)
    return bad_cell(cell, "is a number that the spreadsheet has rewritten; format the column as text");
  const auto id =
      McpttId::parse(is_uri ? std::string(cell)
                            : fmt::format("sip:{}{}{}", cell, has_host ? "" : "@", has_host ? "" : domain));
  // Almost anything can be escaped into a URI, and a stray mark or an "n/a" must not become a user.
  if (!id || (!is_uri && percent_encode(cell, "@'+") != cell))
    return bad_cell(cell, fmt::format("is not a name such as alice, or a URI such as sip:alice@{}", domain));
  // RFC 3261 19.1.4. Only one who has written the URI as such is taken to mean its capitals.
  const auto user = cut(is_uri ? cut(cell, ':').second : cell, '@').first;
  const bool as_such = is_uri && cell.starts_with("sip");
  if (!as_such && !id->str().starts_with("tel:") && to_lower(user) != user) {
    return bad_cell(
        cell, fmt::format("has capitals, which make it another ID than {}; write that, or {} to keep them",
                          to_lower(id->str()), id->str()));
  }
  return boost::json::value(id->str());
}

// Where the first name in `text` ends. A URI may itself hold a comma or a semicolon.
std::size_t end_of_name(std::string_view text) {
  constexpr std::string_view separators = ",;|";
  text = text.substr(0, text.find_first_of(" \t\n"));
  if (!has_uri_scheme(text)) return std::min(text.find_first_of(separators), text.size());
  const bool is_tel = equals_ignoring_case(text.substr(0, 4), "tel:");
  const auto host = is_tel ? std::string_view::npos : text.find('@');
  auto end = text.find_first_of(separators, host == std::string_view::npos ? 0 : host);
  while (end != std::string_view::npos && text[end] == ';') {
    const auto next = text.find_first_of(separators, end + 1);
    const auto parameter = text.substr(end + 1, next - end - 1);
    if (parameter.find('=') == std::string_view::npos || has_uri_scheme(parameter)) break;
    end = next;
  }
  return std::min(end, text.size());
}

CellValue read_names(std::string_view written, std::string_view domain) {
  const auto spaced = boost::replace_all_copy(std::string(written), "\u00a0", " ");
  std::string_view cell = spaced;
  boost::json::array names;
  while (!cell.empty()) {
    const auto end = end_of_name(cell);
    if (end > 0) {
      auto name = read_name(cell.substr(0, end), domain);
      if (!name) return name;
      names.push_back(std::move(*name));
    }
    cell.remove_prefix(std::min(end + 1, cell.size()));
  }
  return boost::json::value(std::move(names));
}

CellValue read_condition(std::string_view cell) {
  if (is_one_of(cell, {"immediate"})) return boost::json::value("immediate");
  if (is_one_of(cell, {"no-answer", "no answer", "no_answer", "noanswer"}))
    return boost::json::value("no-answer");
  return bad_cell(cell, "is not immediate, no-answer or none");
}

CellValue read_number(std::string_view cell, bool is_seconds) {
  const bool has_unit = is_seconds && (cell.ends_with('s') || cell.ends_with('S'));
  std::string text(trim(cell.substr(0, cell.size() - (has_unit ? 1 : 0))));
  std::ranges::replace(text, ',', '.');
  double number = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  const bool is_number = error == std::errc() && stop == end && number >= 0 && number < 1e9;
  const auto [whole, fraction] = cut(text, '.');
  if (is_number && !has_unit && fraction.size() == 3 && parse_number<unsigned>(fraction)) {
    return bad_cell(cell, fmt::format("could be {0}{1} or {0}.{1}; write it without a separator{2}", whole,
                                      fraction, is_seconds ? ", or with s after it" : ""));
  }
  if (is_number && std::trunc(number) == number) return boost::json::value(static_cast<std::int64_t>(number));
  if (is_number && is_seconds) return boost::json::value(number);
  return bad_cell(cell, is_seconds ? "is not a number of seconds" : "is not a whole number");
}

}  // namespace

Result<boost::json::value> read_cell(CellKind kind, std::string_view cell, std::string_view domain) {
  const bool clears = cell == "-" || (kind != CellKind::text && is_one_of(cell, {"none"}));
  if (kind == CellKind::yes_or_no) return read_yes_or_no(cell);
  if (clears && kind == CellKind::user) return bad_cell(cell, "names nobody");
  if (clears)
    return kind == CellKind::names ? boost::json::value(boost::json::array()) : boost::json::value();
  cell = without_formula_guard(cell);
  switch (kind) {
    case CellKind::text:
      return boost::json::value(cell);
    case CellKind::names:
      return read_names(cell, domain);
    case CellKind::condition:
      return read_condition(cell);
    case CellKind::seconds:
    case CellKind::count:
      return read_number(cell, kind == CellKind::seconds);
    default:
      if (kind == CellKind::recipient && is_one_of(cell, {"anyone"})) return boost::json::value("anyone");
      return read_name(cell, domain);
  }
}

std::string write_cell(CellKind kind, const boost::json::value& value) {
  if (value.is_null()) return "";
  if (value.is_bool()) return value.get_bool() ? "yes" : "no";
  if (value.is_string()) return std::string(value.get_string());
  if (value.is_double()) return fmt::format("{}s", value.get_double());
  if (const auto* alias = value.is_object() ? value.get_object().if_contains("alias") : nullptr)
    return write_cell(kind, *alias);
  if (!value.is_array()) return serialize(value);
  std::string list;
  for (const auto& one : value.get_array()) (list += list.empty() ? "" : " ") += write_cell(kind, one);
  return list;
}

}  // namespace mcptt::ctl
