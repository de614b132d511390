#include "config/document.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "stack/base/encoding.hpp"
#include "stack/base/spelling.hpp"
#include "stack/base/text.hpp"

namespace mcptt::config {

Result<Document> Document::parse(std::string_view text) {
  const auto decoded = decode_text(text);
  if (!decoded) return fail(decoded.error().message + "; save the file as UTF-8", decoded.error().line);
  try {
    return Document(toml::parse(*decoded));
  } catch (const toml::parse_error& error) {
    return fail(std::string(error.description()), static_cast<int>(error.source().begin.line));
  }
}

Section Document::top() { return {*this, &root_, ""}; }

Result<> Document::verdict() const {
  std::vector<Error> unknown;
  find_unknown(root_, "", unknown);
  const auto first = std::min_element(unknown.begin(), unknown.end(),
                                      [](const Error& a, const Error& b) { return a.line < b.line; });
  if (first != unknown.end()) return tl::unexpected(*first);
  if (first_fault_) return tl::unexpected(*first_fault_);
  return {};
}

std::vector<std::string> Document::known_keys() const {
  std::vector<std::string> paths;
  for (const auto& key : known_) {
    if (key.kind == Kind::value) paths.push_back(key.path());
  }
  return paths;
}

const Document::Key* Document::find_known(std::string_view table, std::string_view name) const {
  const auto found = std::find_if(known_.begin(), known_.end(),
                                  [&](const Key& key) { return key.table == table && key.name == name; });
  return found == known_.end() ? nullptr : &*found;
}

// The right name under the wrong heading counts as a near miss.
const Document::Key& Document::nearest_known(const Key& unknown) const {
  const auto name = to_lower(unknown.name);
  const auto distance = [&](const Key& key) {
    constexpr std::size_t far = 100;
    const bool in_reach = key.table == unknown.table || key.name == name;
    return spelling_distance(name, key.name) + (key.table == unknown.table ? 0 : 1) +
           (key.kind == unknown.kind ? 0 : 2) + (in_reach ? 0 : far);
  };
  return *std::min_element(known_.begin(), known_.end(),
                           [&](const Key& a, const Key& b) { return distance(a) < distance(b); });
}

void Document::find_unknown(const toml::node& node, const std::string& table,
                            std::vector<Error>& found) const {
  if (const auto* items = node.as_array()) {
    for (const auto& item : *items) find_unknown(item, table, found);
  }
  // A table of the wrong shape was never read, and is reported as that.
  const bool was_read =
      std::any_of(known_.begin(), known_.end(), [&](const Key& key) { return key.table == table; });
  if (!node.is_table() || !was_read) return;

  for (const auto& [name, value] : *node.as_table()) {
    if (const Key* known = find_known(table, name.str())) {
      if (known->kind == Kind::table) find_unknown(value, known->path(), found);
      continue;
    }
    const bool is_table = value.is_table() || value.is_array_of_tables();
    const Key key{table, std::string(name.str()), is_table ? Kind::table : Kind::value};
    found.push_back({fmt::format("unknown {} \"{}\"; the nearest known is \"{}\"", is_table ? "table" : "key",
                                 key.path(), nearest_known(key).path()),
                     static_cast<int>(name.source().begin.line)});
  }
}

Section Section::table(std::string_view key) {
  const toml::node* node = ask(key, Document::Kind::table);
  if (node != nullptr && !node->is_table()) refuse(key, fmt::format("must be a table, as [{}]", path(key)));
  return {*document_, node == nullptr ? nullptr : node->as_table(), path(key)};
}

std::vector<Section> Section::tables(std::string_view key) {
  const toml::node* node = ask(key, Document::Kind::table);
  if (node == nullptr) return {};
  const auto* items = node->as_array();
  if (items == nullptr || !(items->empty() || items->is_array_of_tables())) {
    refuse(key, fmt::format("must be a list of tables, each as [[{}]]", path(key)));
    return {};
  }
  std::vector<Section> sections;
  for (const auto& item : *items) sections.push_back({*document_, item.as_table(), path(key)});
  return sections;
}

void Section::refuse(std::string_view key, const std::string& cause, int line) {
  if (document_->first_fault_) return;
  if (line == 0 && present()) {
    const toml::node* node = table_->get(key);
    line = line_of(node != nullptr ? *node : *table_);
  }
  document_->first_fault_ = Error{path(key) + ": " + cause, line};
}

const toml::node* Section::ask(std::string_view key, Document::Kind kind) {
  if (document_->find_known(name_, key) == nullptr)
    document_->known_.push_back({name_, std::string(key), kind});
  return present() ? table_->get(key) : nullptr;
}

}  // namespace mcptt::config
