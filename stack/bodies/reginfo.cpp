#include "stack/bodies/reginfo.hpp"

#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"

namespace mcptt::bodies {

Result<RegInfo> read_reginfo(std::string_view xml) {
  const auto document = XmlDocument::parse(xml, "reginfo");
  if (!document) return fail(document);
  const XmlElement root = document->root();
  const auto version = parse_number<std::uint32_t>(root.attribute("version"));
  if (!version) return root.refuse("has no version");
  const auto extent = root.attribute("state");
  if (extent != "full" && extent != "partial") return root.refuse("is neither full nor partial");

  RegInfo info{.version = *version, .full = extent == "full"};
  for (const auto element : root.children("registration")) {
    const auto state = element.attribute("state");
    if (state != "init" && state != "active" && state != "terminated")
      return element.refuse("has an unknown state");
    if (auto identity = PublicIdentity::parse(element.attribute("aor")))
      info.registrations.push_back({std::move(*identity), state == "active"});
  }
  return info;
}

}  // namespace mcptt::bodies
