#pragma once

#include <vector>

#include "stack/base/identity.hpp"
#include "stack/bodies/xml.hpp"

// The entries that both documents are made of (TS 24.484 8.3.2.3).
namespace mcptt::policy {

template <class Name>
Result<Name> read_uri(bodies::XmlElement element) {
  if (auto name = Name::parse(element.text())) return std::move(*name);
  return element.refuse("is not a sip: or tel: URI");
}

template <class Name>
Result<Name> read_entry(bodies::XmlElement entry) {
  const auto uri = entry.child("uri-entry");
  if (!uri) return entry.refuse("has no <uri-entry>");
  return read_uri<Name>(uri);
}

template <class Name>
Result<> read_entries(bodies::XmlChildren entries, std::vector<Name>& names) {
  for (const auto entry : entries) {
    auto name = read_entry<Name>(entry);
    if (!name) return fail(name);
    names.push_back(std::move(*name));
  }
  return {};
}

}  // namespace mcptt::policy
