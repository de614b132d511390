#include "client/cli/visible_body.hpp"

#include <pugixml.hpp>
#include <sstream>

#include "stack/bodies/media_type.hpp"

namespace mcptt::client {
namespace {

// An element, or a URI in an attribute (TS 33.180 9.3.4)
bool is_encrypted(const bodies::Part& part) {
  const auto has = [&](std::string_view mark) { return part.content.find(mark) != std::string_view::npos; };
  return part.type.ends_with("+xml") && (has("EncryptedData") || has(";alg=128-aes-gcm"));
}

std::string without_encrypted_elements(std::string_view xml) {
  pugi::xml_document document;
  document.load_buffer(xml.data(), xml.size());
  const auto is_marked = [](pugi::xml_node node) {
    return node.attribute("type").value() == std::string_view("Encrypted");
  };
  while (const auto element = document.find_node(is_marked)) element.parent().remove_child(element);
  std::ostringstream text;
  document.save(text, "", pugi::format_raw);
  return text.str();
}

}  // namespace

VisibleBody visible_body(const sip::Message& message) {
  VisibleBody visible;
  auto parts = bodies::split_parts(message.content_type(), message.body);
  if (!parts) return visible;
  std::string info;
  std::vector<bodies::Part> readable;
  for (auto& part : *parts) {
    if (part.type == bodies::media_type::signatures) visible.has_signatures = true;
    if (is_encrypted(part)) {
      visible.has_encrypted_xml = true;
      if (part.type != bodies::media_type::mcptt_info || !info.empty()) continue;
      info = without_encrypted_elements(part.content);
      part.content = info;
    }
    readable.push_back(std::move(part));
  }
  visible.body = bodies::read_parts(readable).value_or(bodies::Body{});
  return visible;
}

}  // namespace mcptt::client
