#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <pugixml.hpp>

#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_text.hpp"

namespace mcptt::bodies {
namespace {

// A DTD and text outside the root are parsed so that they can be refused. References are left to us, because
// pugixml lets unknown ones pass and cuts text short at "&#0;".
constexpr unsigned parse_options = pugi::parse_cdata | pugi::parse_eol | pugi::parse_wconv_attribute |
                                   pugi::parse_ws_pcdata | pugi::parse_doctype | pugi::parse_fragment;
constexpr std::string_view bad_reference = "an ampersand starts no valid reference";

bool is_text(pugi::xml_node node) {
  return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
}

template <class NodeOrAttribute>
bool resolve_in_place(NodeOrAttribute holder) {
  if (std::strchr(holder.value(), '&') == nullptr) return true;
  const auto resolved = resolve_references(holder.value());
  return resolved && holder.set_value(resolved->c_str());
}

// Checks what pugixml does not, and leaves each run of text as one node with its references resolved.
class TreeChecker {
 public:
  explicit TreeChecker(std::string_view source) : source_(source) {}

  Result<pugi::xml_node> only_root(const pugi::xml_document& document) const {
    pugi::xml_node root;
    for (auto node = document.first_child(); node; node = node.next_sibling()) {
      if (node.type() == pugi::node_doctype) return refuse(node, "a DTD is not allowed");
      if (node.type() == pugi::node_element) {
        if (root) return refuse(node, "there is more than one root element");
        root = node;
      } else if (!trim(node.value()).empty()) {
        return refuse(node, "there is text outside the root element");
      }
    }
    if (!root) return fail("there is no root element", 1);
    return root;
  }

  Result<> check(pugi::xml_node element, int depth) const {
    if (depth > XmlDocument::deepest) return refuse(element, "elements are nested too deeply");
    if (auto checked = check_attributes(element); !checked) return checked;
    for (auto node = element.first_child(); node; node = node.next_sibling()) {
      if (auto checked = is_text(node) ? join_text(node) : check(node, depth + 1); !checked) return checked;
    }
    return {};
  }

 private:
  Result<> check_attributes(pugi::xml_node element) const {
    int count = 0;
    for (auto attribute = element.first_attribute(); attribute; attribute = attribute.next_attribute()) {
      if (++count > XmlDocument::most_attributes)
        return refuse(element, "an element has too many attributes");
      if (element.attribute(attribute.name()) != attribute)
        return refuse(element, "an attribute is repeated");
      if (!resolve_in_place(attribute)) return refuse(element, bad_reference);
    }
    return {};
  }

  Result<> resolve(pugi::xml_node text) const {
    if (text.type() == pugi::node_pcdata && !resolve_in_place(text)) return refuse(text, bad_reference);
    return {};
  }

  // Comments and CDATA sections split text into several nodes.
  Result<> join_text(pugi::xml_node first) const {
    if (auto resolved = resolve(first); !resolved || !is_text(first.next_sibling())) return resolved;
    std::string joined = first.value();
    for (auto next = first.next_sibling(); is_text(next); next = first.next_sibling()) {
      if (auto resolved = resolve(next); !resolved) return resolved;
      joined += next.value();
      first.parent().remove_child(next);
    }
    first.set_value(joined.c_str());
    return {};
  }

  tl::unexpected<Error> refuse(pugi::xml_node node, std::string_view fault) const {
    const auto offset = static_cast<std::size_t>(std::max<std::ptrdiff_t>(node.offset_debug(), 0));
    return fail(std::string(fault), line_at(source_, source_.find_first_not_of(" \t\r\n", offset)));
  }

  std::string_view source_;
};

}  // namespace

struct XmlDocument::Tree {
  std::string converted;
  pugi::xml_document document;
};

XmlDocument::XmlDocument() : tree_(std::make_unique<Tree>()) {}
XmlDocument::XmlDocument(XmlDocument&&) noexcept = default;
XmlDocument& XmlDocument::operator=(XmlDocument&&) noexcept = default;
XmlDocument::~XmlDocument() = default;

Result<XmlDocument> XmlDocument::parse(std::string_view bytes, std::string_view root_name) {
  XmlDocument result;
  auto& [converted, document] = *result.tree_;
  const auto source = decode_xml(bytes, converted);
  if (!source) return fail(source);

  const auto parsed =
      document.load_buffer(source->data(), source->size(), parse_options, pugi::encoding_utf8);
  if (!parsed) {
    return fail("malformed XML: " + to_lower(parsed.description()),
                line_at(*source, static_cast<std::size_t>(parsed.offset)));
  }
  const TreeChecker checker(*source);
  const auto root = checker.only_root(document);
  if (!root) return fail(root);
  if (const auto checked = checker.check(*root, 1); !checked) return fail(checked);

  result.root_ = XmlElement(root->internal_object(), *source);
  if (result.root_.name() != root_name) {
    return fail(fmt::format("the root element is not <{}>", root_name), result.root_.line());
  }
  return result;
}

}  // namespace mcptt::bodies
