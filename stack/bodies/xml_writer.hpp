#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

namespace mcptt::bodies {

// Appends a UTF-8 document to a string. Text and attribute values are escaped; names are the caller's own.
class XmlWriter {
 public:
  using Attributes = std::initializer_list<std::pair<std::string_view, std::string_view>>;

  XmlWriter();

  XmlWriter& open(std::string_view name, Attributes attributes = {});
  XmlWriter& close(std::string_view name);
  XmlWriter& leaf(std::string_view name, std::string_view text, Attributes attributes = {});
  // What XmlElement::copy() gave.
  XmlWriter& copied(std::string_view xml);

  std::string finish() { return std::move(xml_); }

 private:
  std::string xml_;
};

}  // namespace mcptt::bodies
