#include <type_traits>

#include "stack/bodies/mcptt_info_elements.hpp"
#include "stack/bodies/xml.hpp"

namespace mcptt::bodies {
namespace {

// Every kept element repeats the declarations that it needs, so a small body could otherwise grow huge.
constexpr std::size_t most_unknown_octets = 32768;
constexpr std::size_t most_unknown_elements = 64;

template <class T>
Result<T> read_info_value(XmlElement holder) {
  const auto text = holder.text();
  if constexpr (std::is_same_v<T, bool>) {
    return holder.boolean().map_error([](const Error&) { return Error{"is neither true nor false"}; });
  } else if constexpr (std::is_same_v<T, unsigned>) {
    return holder.number<unsigned>().map_error([](const Error&) { return Error{"is not a number"}; });
  } else if constexpr (std::is_same_v<T, std::string>) {
    return std::string(text);
  } else if constexpr (std::is_same_v<T, SessionType>) {
    if (text == "private") return SessionType::private_call;
    return text == "first-to-answer" ? SessionType::first_to_answer : SessionType::other;
  } else {
    if (auto identity = T::parse(text)) return std::move(*identity);
    return fail(std::is_same_v<T, ClientId> ? "is not a client ID" : "is not a sip: or tel: URI");
  }
}

class InfoReader {
 public:
  Result<McpttInfo> read(XmlElement root) && {
    if (const auto done = read_children(root, InfoPlace::root); !done) return fail(done);
    return std::move(info_);
  }

 private:
  Result<> read_children(XmlElement parent, InfoPlace place) {
    for (const auto element : parent.children()) {
      if (auto done = read_element(element, place); !done) return done;
    }
    return {};
  }

  Result<> read_element(XmlElement element, InfoPlace place) {
    using enum InfoPlace;
    const auto name = element.name();
    if (name == "mcptt-Params") return place == root ? read_children(element, params) : Result<>();
    if (name == "anyExt") {
      return read_children(element, place == root || place == root_extension ? root_extension : extension);
    }
    const auto* row = info_elements::find(name);
    if (row == nullptr) return keep(element, place);
    const bool in_its_place = place == row->place || (place == extension && row->also_in_extension);
    if (!in_its_place) return {};
    return std::visit([&](auto member) { return take(element, place, member); }, row->member);
  }

  template <class T>
  Result<> take(XmlElement element, InfoPlace /*place*/, info_elements::Field<T> field) {
    if (info_.*field) return {};
    const auto wrapped = element.child();
    if (element.attribute("type") == "Encrypted" || wrapped.name() == "EncryptedData") {
      return element.refuse("is encrypted, and there is no key for it");
    }
    auto value = read_info_value<T>(wrapped ? wrapped : element);
    if (!value) return element.refuse(value.error().message);
    info_.*field = std::move(*value);
    return {};
  }

  Result<> take(XmlElement list, InfoPlace /*place*/, info_elements::Field<ForwardingList> field) {
    if (info_.*field) return {};
    ForwardingList& hops = (info_.*field).emplace();
    for (const auto entry : list.children("entry")) {
      InfoReader details;
      if (auto done = details.read_children(entry.child("anyExt"), InfoPlace::extension); !done) return done;
      // Only the number of entries limits a call, so one without a user still counts.
      hops.push_back(
          hop_in(details.info_, McpttId::parse(entry.child("uri-entry").text()).value_or(McpttId())));
    }
    return {};
  }

  Result<> take(XmlElement element, InfoPlace place, info_elements::PassedOn /*member*/) {
    for (const auto& kept : info_.unknown) {
      if (kept.name == element.name()) return {};
    }
    return keep(element, place);
  }

  static Result<> take(XmlElement /*element*/, InfoPlace /*place*/, info_elements::Withheld /*member*/) {
    return {};
  }

  Result<> keep(XmlElement element, InfoPlace place) {
    // A careless reader finds an element at any depth, so none that we vet may ride inside another.
    for (const auto& row : info_elements::table) {
      const bool vetted = !std::holds_alternative<info_elements::PassedOn>(row.member);
      if (vetted && element.has_descendant(row.name)) return {};
    }
    auto xml = element.copy();
    unknown_octets_ += xml ? xml->size() : 0;
    if (++unknown_elements_ > most_unknown_elements || unknown_octets_ > most_unknown_octets) {
      return fail("the unknown elements are too many or too large", element.line());
    }
    if (xml) info_.unknown.push_back({place, std::string(element.name()), std::move(*xml)});
    return {};
  }

  McpttInfo info_;
  std::size_t unknown_elements_ = 0;
  std::size_t unknown_octets_ = 0;
};

}  // namespace

Result<McpttInfo> read_mcptt_info(std::string_view xml) {
  const auto document = XmlDocument::parse(xml, "mcpttinfo");
  if (!document) return fail(document);
  return InfoReader().read(document->root());
}

}  // namespace mcptt::bodies
