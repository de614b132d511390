#include <algorithm>
#include <cmath>

#include "policy/profile_revision.hpp"
#include "server/admin/profile_json.hpp"
#include "stack/base/text.hpp"
#include "stack/bodies/xml_text.hpp"

namespace mcptt::server {
namespace {

// One member of a patch. Null sets it back to what a blank profile has.
struct PatchMember {
  std::string field;
  std::string_view key;
  const boost::json::value& value;

  tl::unexpected<FieldFault> refuse(std::string cause) const {
    return tl::unexpected(FieldFault{field, std::move(cause)});
  }
  std::string_view text() const { return value.is_string() ? std::string_view(value.get_string()) : ""; }
};

using Patched = Result<void, FieldFault>;

template <class Patch>
Patched each_member(const PatchMember& parent, const boost::json::object& members, const Patch& patch) {
  for (const auto& member : members) {
    std::string field = parent.field;
    field.append(field.empty() ? "" : ".").append(member.key());
    if (auto done = patch(PatchMember{std::move(field), member.key(), member.value()}); !done) return done;
  }
  return {};
}

template <class T, class Patch>
Patched patch_object(const PatchMember& member, T& target, const Patch& patch) {
  if (member.value.is_object())
    return each_member(member, member.value.get_object(),
                       [&](const PatchMember& one) { return patch(one, target); });
  if (!member.value.is_null()) return member.refuse("must be an object");
  target = {};
  return {};
}

Result<bool, FieldFault> flag_in(const PatchMember& member, bool if_null) {
  if (member.value.is_null()) return if_null;
  if (member.value.is_bool()) return member.value.get_bool();
  return member.refuse("must be true or false");
}

template <class Name>
Patched patch_uri(const PatchMember& member, Name& name) {
  const auto parsed = member.value.is_null() ? Name() : Name::parse(member.text());
  if (!parsed) return member.refuse("must be a sip: or tel: URI");
  name = *parsed;
  return {};
}

// Lists are sets, so another order is no change.
template <class Name>
Patched patch_uris(const PatchMember& member, std::vector<Name>& names) {
  if (!member.value.is_null() && !member.value.is_array()) return member.refuse("must be a list of URIs");
  std::vector<Name> wanted;
  for (std::size_t i = 0; member.value.is_array() && i < member.value.get_array().size(); ++i) {
    const PatchMember item{member.field + "[" + std::to_string(i) + "]", {}, member.value.get_array()[i]};
    if (item.value.is_null()) return item.refuse("must be a sip: or tel: URI");
    if (auto done = patch_uri(item, wanted.emplace_back()); !done) return done;
  }
  std::vector<Name> present = names;
  for (auto* list : {&wanted, &present}) {
    std::sort(list->begin(), list->end());
    list->erase(std::unique(list->begin(), list->end()), list->end());
  }
  if (wanted != present) names = std::move(wanted);
  return {};
}

Patched patch_users(const PatchMember& member, policy::UserList& list) {
  std::vector<McpttId> users;
  return patch_uris(member, users).map([&] { list = policy::UserList(std::move(users)); });
}

Patched patch_permission(const PatchMember& member, std::bitset<policy::permission_count>& permissions) {
  const auto permission = policy::permission_named(member.key);
  if (!permission) return member.refuse("is no permission that this server knows");
  return flag_in(member, false).map([&](bool on) {
    permissions.set(static_cast<std::size_t>(*permission), on);
  });
}

Result<policy::AliasRights, FieldFault> alias_in(const PatchMember& item, const policy::Profile& old) {
  const auto* members = item.value.if_object();
  const auto* name = members != nullptr ? members->if_contains("alias") : &item.value;
  const auto alias =
      name != nullptr && name->is_string() ? FunctionalAlias::parse(name->get_string()) : std::nullopt;
  if (!alias) return item.refuse("must be a sip: or tel: URI, or an object with one as its alias");
  const policy::AliasRights* present = old.rights_to(*alias);
  policy::AliasRights rights = present != nullptr ? *present : policy::AliasRights{*alias};
  if (members == nullptr) return rights;
  return each_member(item, *members,
                     [&](const PatchMember& member) -> Patched {
                       if (member.key == "may_call") return patch_uris(member, rights.may_call);
                       if (member.key == "may_be_called_from")
                         return patch_uris(member, rights.may_be_called_from);
                       return member.key == "alias" ? Patched() : member.refuse("is no member of an alias");
                     })
      .map([&] { return std::move(rights); });
}

Patched patch_aliases(const PatchMember& member, policy::Profile& profile) {
  if (!member.value.is_null() && !member.value.is_array()) return member.refuse("must be a list of aliases");
  policy::Profile wanted;
  for (std::size_t i = 0; member.value.is_array() && i < member.value.get_array().size(); ++i) {
    const PatchMember item{member.field + "[" + std::to_string(i) + "]", {}, member.value.get_array()[i]};
    if (i == 1000) return member.refuse("may have at most 1000 aliases");  // each is compared with the others
    auto rights = alias_in(item, profile);
    if (!rights) return tl::unexpected(rights.error());
    if (wanted.rights_to(rights->alias) != nullptr) return item.refuse("repeats an alias");
    wanted.aliases.push_back(std::move(*rights));
  }
  if (!std::ranges::is_permutation(wanted.aliases, profile.aliases))
    profile.aliases = std::move(wanted.aliases);
  return {};
}

Patched patch_recipient(const PatchMember& member, policy::Recipient& recipient) {
  if (member.text() == "anyone") {
    recipient.anyone = true;
    return {};
  }
  recipient.anyone = false;
  return patch_uri(member, recipient.user) ? Patched() : member.refuse(R"(must be a URI, "anyone" or null)");
}

Patched patch_rule(const PatchMember& member, policy::ForwardingRule& rule) {
  using policy::ForwardingCondition;
  if (member.key == "target") return patch_uri(member, rule.target);
  if (member.key == "condition") {
    rule.condition = ForwardingCondition::none;
    for (const auto known : {ForwardingCondition::immediate, ForwardingCondition::no_answer}) {
      if (member.text() == condition_name(known)) rule.condition = known;
    }
    if (rule.condition != ForwardingCondition::none || member.value.is_null()) return {};
    return member.refuse(R"(must be "immediate", "no-answer" or null)");
  }
  if (member.key != "no_answer_timeout") return member.refuse("is no member of a forwarding rule");
  using Seconds = std::chrono::duration<double>;
  const double usual =
      member.value.is_null() ? Seconds(policy::ForwardingRule().no_answer_timeout).count() : 0;
  const double seconds = member.value.is_number() ? member.value.to_number<double>() : usual;
  if (seconds == Seconds(rule.no_answer_timeout).count()) return {};
  if (seconds < 0.001 || seconds > 86'400) return member.refuse("must be a number of seconds, up to 86400");
  rule.no_answer_timeout = std::chrono::milliseconds(std::llround(seconds * 1000));
  return {};
}

Patched patch_most_authorizations(const PatchMember& member, std::optional<std::uint16_t>& most) {
  most.reset();
  if (member.value.is_null()) return {};
  boost::json::error_code error;
  most = member.value.to_number<std::uint16_t>(error);
  return error || most == 0 ? member.refuse("must be a whole number from 1 to 65535, or null") : Patched();
}

Patched patch_display_name(const PatchMember& member, std::string& name) {
  const std::string_view text = trim(member.text());
  if (!member.value.is_null() && !member.value.is_string()) return member.refuse("must be text, or null");
  if (text == name) return {};
  const auto is_control = [](unsigned char c) { return c < ' ' || c == 0x7f; };
  std::string escaped;
  bodies::append_escaped(escaped, text);  // what XML cannot carry does not come back
  if (text.size() > 255 || std::ranges::any_of(text, is_control) ||
      bodies::resolve_references(escaped) != text)
    return member.refuse("must be one line of at most 255 octets of UTF-8");
  name = text;
  return {};
}

Patched patch_member(const PatchMember& member, policy::NamedProfile& named) {
  policy::Profile& profile = named.profile;
  const std::string_view key = member.key;
  if (key == "mcptt_id")
    return McpttId::parse(member.text()) == profile.id ? Patched() : member.refuse("cannot be changed");
  if (key == "display_name") return patch_display_name(member, named.display_name);
  if (key == "enabled") return flag_in(member, true).map([&](bool on) { profile.enabled = on; });
  if (key == "permissions") return patch_object(member, profile.permissions, patch_permission);
  if (key == "private_call_list") return patch_users(member, profile.private_call_list);
  if (key == "incoming_call_list") return patch_users(member, profile.incoming_call_list);
  if (key == "transfer_list") return patch_users(member, profile.transfer_list);
  if (key == "transfer_aliases") return patch_uris(member, profile.transfer_aliases);
  if (key == "aliases") return patch_aliases(member, profile);
  if (key == "emergency_recipient") return patch_recipient(member, profile.emergency_recipient);
  if (key == "alert_recipient") return patch_recipient(member, profile.alert_recipient);
  if (key == "forwarding") return patch_object(member, profile.forwarding, patch_rule);
  if (key == "max_authorizations") return patch_most_authorizations(member, profile.max_authorizations);
  return member.refuse("is no member of a profile");
}

}  // namespace

Result<std::string, FieldFault> patch_profile(const McpttId& user, std::string_view xml,
                                              const boost::json::object& patch) {
  const auto unreadable = [](const Error& error) {
    return FieldFault{{}, "the profile: " + error.describe()};
  };
  const std::string blank = xml.empty() ? policy::blank_profile(user) : "";
  if (xml.empty()) xml = blank;
  const auto old = policy::parse_named_profile(xml).map_error(unreadable);
  if (!old) return tl::unexpected(old.error());
  policy::NamedProfile wanted = *old;
  const boost::json::value top;
  return each_member({{}, {}, top}, patch,
                     [&](const PatchMember& member) { return patch_member(member, wanted); })
      .and_then([&] { return policy::revise_profile(xml, *old, wanted).map_error(unreadable); });
}

}  // namespace mcptt::server
