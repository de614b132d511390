#include "stack/bodies/mcptt_info_elements.hpp"
#include "stack/bodies/xml_writer.hpp"

namespace mcptt::bodies {
namespace {

using info_elements::Form;
using info_elements::Row;

class InfoWriter {
 public:
  InfoWriter(const McpttInfo& info, XmlWriter& xml) : info_(info), xml_(xml) {}

  std::string write() && {
    xml_.open("mcpttinfo", {{"xmlns", "urn:3gpp:ns:mcpttInfo:1.0"}}).open("mcptt-Params");
    write_place(InfoPlace::params);
    write_place(InfoPlace::extension);
    xml_.close("mcptt-Params");
    write_place(InfoPlace::root);
    write_place(InfoPlace::root_extension);
    return xml_.close("mcpttinfo").finish();
  }

 private:
  void write_place(InfoPlace place) {
    for (const auto& row : info_elements::table) {
      if (row.place == place) std::visit([&](auto member) { write_member(row, member); }, row.member);
    }
    for (const auto& element : info_.unknown) {
      if (element.place == place && info_elements::find(element.name) == nullptr)
        in(place).copied(element.xml);
    }
    // TS 36.579-2 6.2.25 has the target of a remotely initiated call here, and the schema in its own place.
    const auto& type = info_.request_type ? info_.request_type : info_.response_type;
    if (place == InfoPlace::extension && info_.called_party_id && type &&
        type->starts_with("remotely-initiated")) {
      write_value({"mcptt-called-party-id", place, Form::uri, {}}, *info_.called_party_id);
    }
    if (std::exchange(extension_open_, false)) xml_.close("anyExt");
  }

  // An anyExt is opened by its first child, so that an empty one is left out.
  XmlWriter& in(InfoPlace place) {
    const bool is_extension = place == InfoPlace::extension || place == InfoPlace::root_extension;
    if (is_extension && !std::exchange(extension_open_, true)) xml_.open("anyExt");
    return xml_;
  }

  template <class T>
  void write_member(const Row& row, info_elements::Field<T> field) {
    if (const auto& value = info_.*field) write_value(row, *value);
  }

  void write_member(const Row& row, info_elements::PassedOn /*member*/) {
    for (const auto& element : info_.unknown) {
      if (element.name == row.name) in(row.place).copied(element.xml);
    }
  }

  static void write_member(const Row& /*row*/, info_elements::Withheld /*member*/) {}

  void write_value(const Row& row, const std::string& text) { write_text(row, text); }
  void write_value(const Row& row, bool value) { write_text(row, value ? "true" : "false"); }
  void write_value(const Row& row, unsigned value) { write_text(row, std::to_string(value)); }

  void write_value(const Row& row, const ForwardingList& hops) {
    in(row.place).open(row.name);
    for (const auto& hop : hops) {
      const McpttInfo details{.forwarding_sequence_number = hop.sequence_number,
                              .forwarding_reason = hop.reason,
                              .forwarded_by = hop.by,
                              .forwarded_by_alias = hop.by_alias,
                              .forwarding_original_target = hop.original_target,
                              .forwarding_target_is_alias = hop.target_is_alias,
                              .forwarding_target = hop.target};
      xml_.open("entry").leaf("uri-entry", hop.user.str());
      InfoWriter(details, xml_).write_place(InfoPlace::extension);
      xml_.close("entry");
    }
    xml_.close(row.name);
  }

  void write_value(const Row& row, SessionType type) {
    if (type == SessionType::private_call) write_text(row, "private");
    if (type == SessionType::first_to_answer) write_text(row, "first-to-answer");
  }

  template <class Kind, auto Canonical>
  void write_value(const Row& row, const Identity<Kind, Canonical>& identity) {
    write_text(row, identity.str());
  }

  void write_text(const Row& row, std::string_view text) {
    if (row.form == Form::bare) {
      in(row.place).leaf(row.name, text);
      return;
    }
    const std::string_view wrapper = row.form == Form::uri      ? "mcpttURI"
                                     : row.form == Form::string ? "mcpttString"
                                                                : "mcpttBoolean";
    in(row.place).open(row.name, {{"type", "Normal"}}).leaf(wrapper, text).close(row.name);
  }

  const McpttInfo& info_;
  XmlWriter& xml_;
  bool extension_open_ = false;
};

}  // namespace

std::string write_mcptt_info(const McpttInfo& info) {
  XmlWriter xml;
  return InfoWriter(info, xml).write();
}

}  // namespace mcptt::bodies
