#include "stack/bodies/poc_settings.hpp"

#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_writer.hpp"

namespace mcptt::bodies {
namespace {

Result<SettingsEntity> read_entity(XmlElement element) {
  SettingsEntity entity{.id = std::string(element.attribute("id"))};
  if (const auto mode = element.child("am-settings").child("answer-mode")) {
    const bool automatic = equals_ignoring_case(mode.text(), "automatic");
    if (!automatic && !equals_ignoring_case(mode.text(), "manual")) {
      return mode.refuse("is neither automatic nor manual");
    }
    entity.answer_mode = automatic ? AnswerMode::automatic : AnswerMode::manual;
  }
  if (const auto index = element.child("selected-user-profile-index").child("user-profile-index")) {
    const auto number = index.number<std::uint8_t>();
    if (!number) return fail(number);
    entity.profile_index = *number;
  }
  return entity;
}

void write_entity(XmlWriter& xml, const SettingsEntity& entity) {
  xml.open("entity", {{"id", entity.id}});
  if (entity.answer_mode) {
    xml.open("am-settings");
    xml.leaf("answer-mode", entity.answer_mode == AnswerMode::automatic ? "automatic" : "manual");
    xml.close("am-settings");
  }
  if (entity.profile_index) {
    xml.open("mcs10Set:selected-user-profile-index");
    xml.leaf("mcs10Set:user-profile-index", std::to_string(*entity.profile_index));
    xml.close("mcs10Set:selected-user-profile-index");
  }
  xml.close("entity");
}

}  // namespace

Result<PocSettings> read_poc_settings(std::string_view xml) {
  const auto document = XmlDocument::parse(xml, "poc-settings");
  if (!document) return fail(document);
  PocSettings settings;
  for (const auto element : document->root().children("entity")) {
    auto entity = read_entity(element);
    if (!entity) return fail(entity);
    settings.entities.push_back(std::move(*entity));
  }
  return settings;
}

std::string write_poc_settings(const PocSettings& settings) {
  XmlWriter xml;
  xml.open("poc-settings", {{"xmlns", "urn:oma:params:xml:ns:poc:poc-settings"},
                            {"xmlns:mcs10Set", "urn:3gpp:mcsSettings:1.0"}});
  for (const auto& entity : settings.entities) write_entity(xml, entity);
  return xml.close("poc-settings").finish();
}

}  // namespace mcptt::bodies
