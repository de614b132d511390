#include "stack/bodies/resource_lists.hpp"

#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_writer.hpp"

namespace mcptt::bodies {
namespace {

Result<> collect_entries(XmlElement parent, std::vector<std::string>& uris) {
  for (const auto element : parent.children()) {
    if (element.name() == "list") {
      if (auto collected = collect_entries(element, uris); !collected) return collected;
    } else if (element.name() == "entry") {
      const auto uri = element.attribute("uri");
      if (uri.empty()) return element.refuse("has no uri");
      uris.emplace_back(uri);
    }
  }
  return {};
}

}  // namespace

Result<std::vector<std::string>> read_resource_lists(std::string_view xml) {
  const auto document = XmlDocument::parse(xml, "resource-lists");
  if (!document) return fail(document);
  std::vector<std::string> uris;
  if (const auto collected = collect_entries(document->root(), uris); !collected) return fail(collected);
  return uris;
}

std::string write_resource_lists(const std::vector<std::string>& uris) {
  XmlWriter xml;
  xml.open("resource-lists", {{"xmlns", "urn:ietf:params:xml:ns:resource-lists"}}).open("list");
  for (const auto& uri : uris) xml.leaf("entry", {}, {{"uri", uri}});
  return xml.close("list").close("resource-lists").finish();
}

}  // namespace mcptt::bodies
