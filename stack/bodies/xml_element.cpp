#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>
#include <vector>

#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_text.hpp"

namespace mcptt::bodies {
namespace {

std::string_view local_name(std::string_view name) { return name.substr(name.rfind(':') + 1); }

std::string_view prefix_of(std::string_view name) {
  const auto colon = name.rfind(':');
  return colon == std::string_view::npos ? std::string_view() : name.substr(0, colon);
}

bool is_declaration(std::string_view name) { return name == "xmlns" || name.starts_with("xmlns:"); }

pugi::xml_node_struct* first_element_from(pugi::xml_node node, std::string_view name) {
  while (node && (node.type() != pugi::node_element || (!name.empty() && local_name(node.name()) != name))) {
    node = node.next_sibling();
  }
  return node.internal_object();
}

std::string declaration_name(std::string_view prefix) {
  return prefix.empty() ? "xmlns" : "xmlns:" + std::string(prefix);
}

// The declaration of `prefix` on `element`, or else on its nearest ancestor below `limit`.
pugi::xml_attribute find_declaration(pugi::xml_node element, std::string_view prefix,
                                     pugi::xml_node limit = {}) {
  const auto name = declaration_name(prefix);
  for (; element != limit; element = element.parent()) {
    if (const auto declaration = element.attribute(name.c_str())) return declaration;
  }
  return {};
}

// Writes a subtree with the declarations that it needs from its ancestors (Namespaces in XML 6.1).
class SubtreeCopier {
 public:
  explicit SubtreeCopier(pugi::xml_node top) : top_(top) {}

  std::optional<std::string> copy() {
    append_element(top_);
    if (!all_declared_) return std::nullopt;
    std::string declarations;
    for (const auto prefix : inherited_) {
      const std::string_view uri = find_declaration(top_, prefix).value();
      if (!prefix.empty() || uri != root_namespace())
        append_attribute(declarations, declaration_name(prefix), uri);
    }
    return std::move(xml_.insert(1 + std::string_view(top_.name()).size(), declarations));
  }

 private:
  static void append_attribute(std::string& out, std::string_view name, std::string_view value) {
    out.append(" ").append(name).append("=\"");
    append_escaped(out, value);
    out += '"';
  }

  void append_element(pugi::xml_node element) {
    note_use(element, prefix_of(element.name()));
    xml_.append("<").append(element.name());
    for (auto attribute = element.first_attribute(); attribute; attribute = attribute.next_attribute()) {
      const auto prefix = prefix_of(attribute.name());
      if (!prefix.empty() && prefix != "xmlns" && prefix != "xml") note_use(element, prefix);
      append_attribute(xml_, attribute.name(), attribute.value());
    }
    xml_ += '>';
    for (auto node = element.first_child(); node; node = node.next_sibling()) {
      if (node.type() == pugi::node_element) {
        append_element(node);
      } else if (!trim(node.value()).empty()) {
        append_escaped(xml_, node.value());
      }
    }
    xml_.append("</").append(element.name()).append(">");
  }

  void note_use(pugi::xml_node element, std::string_view prefix) {
    if (std::find(inherited_.begin(), inherited_.end(), prefix) != inherited_.end()) return;
    if (!all_declared_ || find_declaration(element, prefix, top_.parent())) return;
    all_declared_ = prefix.empty() || find_declaration(top_, prefix);
    inherited_.push_back(prefix);
  }

  std::string_view root_namespace() const {
    auto root = top_;
    while (root.parent().type() == pugi::node_element) root = root.parent();
    return find_declaration(root, prefix_of(root.name())).value();
  }

  pugi::xml_node top_;
  std::string xml_;
  std::vector<std::string_view> inherited_;  // prefixes; the empty one is the default namespace
  bool all_declared_ = true;
};

}  // namespace

std::string_view XmlElement::name() const { return local_name(pugi::xml_node(node_).name()); }

std::string_view XmlElement::text() const {
  for (auto node = pugi::xml_node(node_).first_child(); node; node = node.next_sibling()) {
    if (const auto text = trim(node.value()); !text.empty()) return text;
  }
  return {};
}

std::string_view XmlElement::attribute(std::string_view name) const {
  for (auto each = pugi::xml_node(node_).first_attribute(); each; each = each.next_attribute()) {
    if (local_name(each.name()) == name && !is_declaration(each.name())) return trim(each.value());
  }
  return {};
}

XmlElement XmlElement::child(std::string_view name) const {
  return {first_element_from(pugi::xml_node(node_).first_child(), name), source_};
}

XmlChildren XmlElement::children(std::string_view name) const { return {child(name), name}; }

XmlElement XmlElement::next_sibling(std::string_view name) const {
  return {first_element_from(pugi::xml_node(node_).next_sibling(), name), source_};
}

bool XmlElement::has_descendant(std::string_view name) const {
  for (const auto element : children()) {
    if (element.name() == name || element.has_descendant(name)) return true;
  }
  return false;
}

Result<bool> XmlElement::boolean() const {
  const auto value = text();
  if (equals_ignoring_case(value, "true") || value == "1") return true;
  if (equals_ignoring_case(value, "false") || value == "0") return false;
  return refuse("is neither true nor false");
}

Result<unsigned> XmlElement::number(unsigned lowest, unsigned highest) const {
  const auto digits = text();
  const auto value = parse_number<unsigned>(digits.substr(digits.starts_with('+') ? 1 : 0));
  if (value && *value >= lowest && *value <= highest) return *value;
  return refuse(fmt::format("is not a number from {} to {}", lowest, highest));
}

std::optional<std::string> XmlElement::copy() const { return SubtreeCopier(pugi::xml_node(node_)).copy(); }

int XmlElement::line() const {
  return node_ == nullptr ? 0
                          : line_at(source_, static_cast<std::size_t>(pugi::xml_node(node_).offset_debug()));
}

tl::unexpected<Error> XmlElement::refuse(std::string_view fault) const {
  return fail(fmt::format("<{}> {}", name(), fault), line());
}

}  // namespace mcptt::bodies
