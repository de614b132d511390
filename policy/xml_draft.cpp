#include "policy/xml_draft.hpp"

#include <algorithm>
#include <optional>
#include <pugixml.hpp>

#include "stack/base/text.hpp"
#include "stack/bodies/xml_text.hpp"

namespace mcptt::policy {
namespace {

using pugi::xml_node;

bool holds_text(xml_node node) { return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata; }
bool is_layout(xml_node node) { return node.type() == pugi::node_pcdata && trim(node.value()).empty(); }

// The line end and indentation before an element, or nothing when it shares its line.
std::string margin_of(xml_node element) {
  if (element.parent().type() == pugi::node_document) return "\n";
  const std::string_view before =
      is_layout(element.previous_sibling()) ? element.previous_sibling().value() : "";
  const auto line_end = before.rfind('\n');
  return line_end == std::string_view::npos ? "" : std::string(before.substr(line_end));
}

// Of the attribute "xmlns" or "xmlns:prefix", as it holds at `element`.
std::string_view declared(xml_node element, const std::string& attribute) {
  for (; element; element = element.parent()) {
    if (const auto found = element.attribute(attribute.c_str())) return found.value();
  }
  return {};
}

std::string_view namespace_of(xml_node element) {
  const auto [prefix, local] = cut(element.name(), ':');
  return declared(element, local.empty() ? "xmlns" : "xmlns:" + std::string(prefix));
}

// With its colon, and empty for the default namespace. Nothing when no declaration for `space` holds here.
std::optional<std::string> prefix_for(xml_node parent, std::string_view space) {
  if (declared(parent, "xmlns") == space) return "";
  for (xml_node scope = parent; scope; scope = scope.parent()) {
    for (const auto attribute : scope.attributes()) {
      const auto [kind, prefix] = cut(attribute.name(), ':');
      if (kind == "xmlns" && declared(parent, attribute.name()) == space) return std::string(prefix) + ":";
    }
  }
  return std::nullopt;
}

// Without `previous`, it is the first child.
DraftElement insert_element(xml_node parent, xml_node previous, std::string_view name,
                            std::string_view space) {
  const std::string wanted(space.empty() ? namespace_of(parent.root().find_child([](xml_node node) {
    return node.type() == pugi::node_element;
  }))
                                         : space);
  const auto prefix = prefix_for(parent, wanted);
  const std::string tag = prefix.value_or("").append(name);
  const std::string margin = margin_of(parent);
  if (!margin.empty() && !parent.first_child())
    parent.append_child(pugi::node_pcdata).set_value(margin.c_str());
  xml_node element =
      previous ? parent.insert_child_after(tag.c_str(), previous) : parent.prepend_child(tag.c_str());
  if (!prefix) element.append_attribute("xmlns") = wanted.c_str();
  if (!margin.empty() && is_layout(parent.last_child()))
    parent.insert_child_before(pugi::node_pcdata, element).set_value((margin + "  ").c_str());
  return DraftElement(element.internal_object());
}

struct StringWriter final : pugi::xml_writer {
  void write(const void* data, std::size_t size) override {
    text.append(static_cast<const char*>(data), size);
  }
  std::string text;
};

}  // namespace

std::string_view DraftElement::name() const {
  const std::string_view tag = xml_node(node_).name();
  return tag.substr(tag.find(':') + 1);
}

std::string DraftElement::text() const {
  std::string joined;
  for (const xml_node node : xml_node(node_).children()) {
    if (holds_text(node)) joined += node.value();
  }
  return std::string(trim(joined));
}

DraftElement DraftElement::parent() const { return DraftElement(xml_node(node_).parent().internal_object()); }

DraftElement DraftElement::child(std::string_view name) const {
  const auto found = children(name);
  return found.empty() ? DraftElement() : found.front();
}

std::vector<DraftElement> DraftElement::children(std::string_view name) const {
  std::vector<DraftElement> found;
  for (const xml_node node : xml_node(node_).children()) {
    const DraftElement element(node.internal_object());
    if (node.type() == pugi::node_element && (name.empty() || element.name() == name))
      found.push_back(element);
  }
  return found;
}

DraftElement DraftElement::add(std::string_view name, std::string_view space) const {
  const xml_node last = xml_node(node_).last_child();
  return insert_element(xml_node(node_), is_layout(last) ? last.previous_sibling() : last, name, space);
}

DraftElement DraftElement::ensure(std::string_view name, std::string_view space) const {
  const DraftElement present = child(name);
  return present ? present : add(name, space);
}

DraftElement DraftElement::ensure_after(Names earlier, std::string_view name, std::string_view space) const {
  if (const DraftElement present = child(name)) return present;
  xml_node previous;
  for (const DraftElement element : children()) {
    if (std::ranges::find(earlier, element.name()) != earlier.end()) previous = xml_node(element.node_);
  }
  return insert_element(xml_node(node_), previous, name, space);
}

void DraftElement::set_text(std::string_view text) const {
  xml_node element(node_);
  while (const xml_node old = element.find_child(holds_text)) element.remove_child(old);
  element.prepend_child(pugi::node_pcdata).set_value(text.data(), text.size());
}

void DraftElement::set_attribute(const char* name, const std::string& value) const {
  xml_node element(node_);
  (element.attribute(name) ? element.attribute(name) : element.append_attribute(name)) = value.c_str();
}

void DraftElement::remove() const {
  const xml_node element(node_);
  if (is_layout(element.previous_sibling())) element.parent().remove_child(element.previous_sibling());
  element.parent().remove_child(element);
}

Result<XmlDraft> XmlDraft::open(std::string_view bytes) {
  constexpr unsigned options =
      pugi::parse_default | pugi::parse_comments | pugi::parse_pi | pugi::parse_ws_pcdata;
  std::string converted;
  const auto source = bodies::decode_xml(bytes, converted);
  if (!source) return fail(source);
  XmlDraft draft;
  draft.document_ = std::make_shared<pugi::xml_document>();
  const auto parsed =
      draft.document_->load_buffer(source->data(), source->size(), options, pugi::encoding_utf8);
  if (!parsed) return fail("malformed XML: " + to_lower(parsed.description()));
  return draft;
}

DraftElement XmlDraft::root() const { return DraftElement(document_->document_element().internal_object()); }

std::string XmlDraft::text() const {
  StringWriter writer;
  writer.text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  for (const xml_node node : document_->children()) {
    node.print(writer, "", pugi::format_raw, pugi::encoding_utf8);
    writer.text += '\n';
  }
  return std::move(writer.text);
}

}  // namespace mcptt::policy
