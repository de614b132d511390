#pragma once

#include <concepts>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"

namespace pugi {
struct xml_node_struct;
}

// The one XML reader. Elements and attributes are found by their local name, under any prefix or none.
namespace mcptt::bodies {

class XmlChildren;

// Points into its document. An absent element has no name, text, attribute or child, so paths can be chained.
class XmlElement {
 public:
  XmlElement() = default;
  explicit operator bool() const { return node_ != nullptr; }

  std::string_view name() const;
  std::string_view text() const;                            // trimmed
  std::string_view attribute(std::string_view name) const;  // trimmed; empty when absent
  // The first direct child of that name. Without a name, any will do.
  XmlElement child(std::string_view name = {}) const;
  XmlChildren children(std::string_view name = {}) const;
  XmlElement next_sibling(std::string_view name = {}) const;
  bool has_descendant(std::string_view name) const;

  Result<bool> boolean() const;
  Result<unsigned> number(unsigned lowest, unsigned highest) const;
  template <std::unsigned_integral T>
  Result<T> number(T lowest = 0) const {
    return number(lowest, std::numeric_limits<T>::max()).map([](unsigned n) { return static_cast<T>(n); });
  }

  // The element as XML that means the same inside a document whose default namespace is that of this one's
  // root. Nothing when it uses a prefix that nobody declared.
  std::optional<std::string> copy() const;

  int line() const;
  // "<name> " and `fault`, with the line.
  tl::unexpected<Error> refuse(std::string_view fault) const;

  bool operator==(const XmlElement& other) const { return node_ == other.node_; }

 private:
  friend class XmlDocument;
  XmlElement(pugi::xml_node_struct* node, std::string_view source) : node_(node), source_(source) {}

  pugi::xml_node_struct* node_ = nullptr;
  std::string_view source_;
};

// For a range-based for. It is its own iterator.
class XmlChildren {
 public:
  XmlChildren(XmlElement first, std::string_view name) : current_(first), name_(name) {}

  XmlChildren begin() const { return *this; }
  static XmlElement end() { return {}; }
  XmlElement operator*() const { return current_; }
  void operator++() { current_ = current_.next_sibling(name_); }
  bool operator==(const XmlElement& element) const { return current_ == element; }

 private:
  XmlElement current_;
  std::string_view name_;
};

class XmlDocument {
 public:
  static constexpr int deepest = 32;
  static constexpr int most_attributes = 32;

  // Takes UTF-8, UTF-16 and declared Latin-1, and refuses a DTD. `bytes` must outlive the document.
  static Result<XmlDocument> parse(std::string_view bytes, std::string_view root_name);

  XmlDocument(XmlDocument&&) noexcept;
  XmlDocument& operator=(XmlDocument&&) noexcept;
  ~XmlDocument();

  XmlElement root() const { return root_; }

 private:
  struct Tree;
  XmlDocument();

  std::unique_ptr<Tree> tree_;
  XmlElement root_;
};

}  // namespace mcptt::bodies
