#pragma once

#include <toml++/toml.h>

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/result.hpp"

// A TOML file read in one pass. Asking for a key is what makes it known, so no list of keys can fall behind.
namespace mcptt::config {

template <class T>
using Parser = std::function<Result<T>(const toml::node&)>;

inline int line_of(const toml::node& node) { return static_cast<int>(node.source().begin.line); }

class Section;

class Document {
 public:
  static Result<Document> parse(std::string_view text);

  Section top();
  // These two are for after the pass. An unknown key comes before other faults, which it may have caused.
  Result<> verdict() const;
  std::vector<std::string> known_keys() const;

 private:
  friend class Section;
  enum class Kind : std::uint8_t { value, table };
  struct Key {
    std::string table;  // empty at the top
    std::string name;
    Kind kind = Kind::value;

    std::string path() const { return table.empty() ? name : table + "." + name; }
  };

  explicit Document(toml::table root) : root_(std::move(root)) {}
  const Key* find_known(std::string_view table, std::string_view name) const;
  const Key& nearest_known(const Key& unknown) const;
  void find_unknown(const toml::node& node, const std::string& table, std::vector<Error>& found) const;

  toml::table root_;
  std::vector<Key> known_;
  std::optional<Error> first_fault_;
};

// One table of the document. Faults are kept for the document's verdict, so reading goes on without checks.
class Section {
 public:
  // An absent table has no keys, and none is required of it.
  bool present() const { return table_ != nullptr; }
  Section table(std::string_view key);
  std::vector<Section> tables(std::string_view key);

  // Without the key, `member` keeps its default.
  template <class Member, class T>
  void read(std::string_view key, Member& member, const Parser<T>& parse) {
    const toml::node* node = ask(key, Document::Kind::value);
    if (node == nullptr) return;
    if (auto value = parse(*node)) {
      member = std::move(*value);
    } else {
      refuse(key, value.error().message, value.error().line);
    }
  }

  template <class Member, class T>
  void require(std::string_view key, Member& member, const Parser<T>& parse) {
    read(key, member, parse);
    if (present() && !table_->contains(key)) refuse(key, "must be set");
  }

  // Without a `line`, the fault is at the key, or else at this table's heading.
  void refuse(std::string_view key, const std::string& cause, int line = 0);

 private:
  friend class Document;

  Section(Document& document, const toml::table* table, std::string name)
      : document_(&document), table_(table), name_(std::move(name)) {}
  const toml::node* ask(std::string_view key, Document::Kind kind);
  std::string path(std::string_view key) const { return Document::Key{name_, std::string(key)}.path(); }

  Document* document_;
  const toml::table* table_;
  std::string name_;
};

}  // namespace mcptt::config
