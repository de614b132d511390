#include "stack/bodies/xml_writer.hpp"

#include "stack/bodies/xml_text.hpp"

namespace mcptt::bodies {

XmlWriter::XmlWriter() {
  constexpr std::size_t room_for_a_usual_body = 768;
  xml_.reserve(room_for_a_usual_body);
  xml_ += "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n";
}

XmlWriter& XmlWriter::open(std::string_view name, Attributes attributes) {
  xml_ += '<';
  xml_ += name;
  for (const auto& [key, value] : attributes) {
    xml_.append(" ").append(key).append("=\"");
    append_escaped(xml_, value);
    xml_ += '"';
  }
  xml_ += '>';
  return *this;
}

XmlWriter& XmlWriter::close(std::string_view name) {
  xml_.append("</").append(name) += '>';
  return *this;
}

XmlWriter& XmlWriter::leaf(std::string_view name, std::string_view text, Attributes attributes) {
  open(name, attributes);
  append_escaped(xml_, text);
  return close(name);
}

XmlWriter& XmlWriter::copied(std::string_view xml) {
  xml_ += xml;
  return *this;
}

}  // namespace mcptt::bodies
