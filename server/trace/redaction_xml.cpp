// Secrets in XML. What is kept is written from the tree, so nothing that the parser passed over stays.
#include <pugixml.hpp>

#include "server/trace/redaction.hpp"
#include "stack/base/text.hpp"

namespace mcptt::server {
namespace {

constexpr int deepest_traced_element = 32;

class XmlIntoString final : public pugi::xml_writer {
 public:
  void write(const void* data, std::size_t size) override {
    text.append(static_cast<const char*>(data), size);
  }

  std::string text;
};

std::string_view without_prefix(std::string_view name) { return name.substr(name.rfind(':') + 1); }

void redact_attributes(pugi::xml_node element, bool is_secret, int depth) {
  for (auto attribute : element.attributes()) {
    const std::string_view name = attribute.name();
    const bool says_what_it_is = name.starts_with("xmlns") || name == "type";
    const bool goes = !says_what_it_is && (is_secret || names_a_secret(without_prefix(name)));
    attribute.set_value((goes ? std::string(removed_mark) : redact_value(attribute.value(), depth)).c_str());
  }
}

// False when it is nested too deeply.
bool redact_element(pugi::xml_node element, int level, int depth) {
  if (level > deepest_traced_element) return false;
  const bool is_secret = names_a_secret(without_prefix(element.name()));
  redact_attributes(element, is_secret, depth);
  if (is_secret) {
    element.remove_children();
    return element.text().set(std::string(removed_mark).c_str());
  }
  for (auto child : element.children()) {
    if (child.type() != pugi::node_element) {
      child.set_value(redact_value(child.value(), depth).c_str());
    } else if (!redact_element(child, level + 1, depth)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::optional<std::string> redact_xml(std::string_view xml, int depth) {
  constexpr unsigned options = pugi::parse_cdata | pugi::parse_escapes | pugi::parse_ws_pcdata |
                               pugi::parse_declaration | pugi::parse_fragment;
  pugi::xml_document document;
  if (!document.load_buffer(xml.data(), xml.size(), options)) return std::nullopt;
  for (auto node : document.children()) {
    if (node.type() == pugi::node_declaration) {
      redact_attributes(node, false, depth);
      if (auto encoding = node.attribute("encoding")) encoding.set_value("UTF-8");
    } else if (node.type() == pugi::node_element ? !redact_element(node, 1, depth)
                                                 : !trim(node.value()).empty()) {
      return std::nullopt;
    }
  }
  XmlIntoString written;
  document.save(written, "", pugi::format_raw | pugi::format_no_declaration, pugi::encoding_utf8);
  return without_tokens(written.text);
}

}  // namespace mcptt::server
