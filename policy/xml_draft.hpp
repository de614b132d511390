#pragma once

#include <initializer_list>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/result.hpp"

namespace pugi {
class xml_document;
struct xml_node_struct;
}  // namespace pugi

// Changing a document in place: what is not touched stays, with its comments, prefixes and layout. As in the
// reader, elements are found by their local name.
namespace mcptt::policy {

// An absent element has no children and no text.
class DraftElement {
 public:
  using Names = std::initializer_list<std::string_view>;

  DraftElement() = default;
  explicit DraftElement(pugi::xml_node_struct* node) : node_(node) {}
  explicit operator bool() const { return node_ != nullptr; }

  std::string_view name() const;
  std::string text() const;  // trimmed
  DraftElement parent() const;
  DraftElement child(std::string_view name) const;
  std::vector<DraftElement> children(std::string_view name = {}) const;

  // A new last child. Without a `space`, it is in the root's namespace.
  DraftElement add(std::string_view name, std::string_view space = {}) const;
  // The first child of that name, which is added if there is none: last, or for a sequence directly after the
  // children that must come before it.
  DraftElement ensure(std::string_view name, std::string_view space = {}) const;
  DraftElement ensure_after(Names earlier, std::string_view name, std::string_view space = {}) const;
  void set_text(std::string_view text) const;
  void set_attribute(const char* name, const std::string& value) const;
  void remove() const;

 private:
  pugi::xml_node_struct* node_ = nullptr;
};

class XmlDraft {
 public:
  // For a document that the reader has accepted.
  static Result<XmlDraft> open(std::string_view bytes);

  DraftElement root() const;
  std::string text() const;  // in UTF-8

 private:
  std::shared_ptr<pugi::xml_document> document_;
};

}  // namespace mcptt::policy
