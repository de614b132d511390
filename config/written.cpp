#include "config/written.hpp"

#include "config/values.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"

namespace mcptt::config {
namespace {

// Whatever the quotes, spaces and digit separators.
std::string spelling_of(const toml::node& node) {
  if (const auto* string = node.as_string()) return '"' + string->get() + '"';
  if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
  if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
  std::string list;
  if (const auto* items = node.as_array()) {
    for (const auto& item : *items) list += spelling_of(item);
  }
  return list;
}

// A certificate, its key and the token for the KMS are read again by those who use them.
bool contents_matter(std::string_view name) {
  return name.ends_with("_file") && name != "certificate_file" && name != "key_file" &&
         name != "kms_token_file";
}

std::string value_in(Section section, std::string_view name, const std::string& folder) {
  std::string value;
  section.read(name, value, Parser<std::string>(spelling_of));
  if (value.empty() || !contents_matter(name)) return value;
  std::string path;
  section.read(name, path, file_path(folder));
  return value + read_file(path).value_or("");
}

std::string value_of_key(Section top, std::string_view key, const std::string& folder) {
  const auto [table, name] = cut(key, '.');
  if (name.empty()) return value_in(top, key, folder);
  if (table != "partner" && table != "alias") return value_in(top.table(table), name, folder);
  std::string values;
  std::size_t place = 0;
  for (const auto& section : top.tables(table)) {
    ++place;
    const auto value = value_in(section, name, folder);
    if (!value.empty()) values.append(std::to_string(place)).append(value);
  }
  return values;
}

}  // namespace

std::map<std::string, std::string> written_values(Document& document, const std::string& folder) {
  std::map<std::string, std::string> written;
  for (const auto& key : document.known_keys()) {
    if (auto value = value_of_key(document.top(), key, folder); !value.empty())
      written.emplace(key, std::move(value));
  }
  return written;
}

}  // namespace mcptt::config
