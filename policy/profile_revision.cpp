#include "policy/profile_revision.hpp"

#include <fmt/core.h>

#include <set>

#include "policy/xml_draft.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/bodies/xml_text.hpp"

namespace mcptt::policy {
namespace {

using Elements = std::vector<DraftElement>;
using Uris = std::set<std::string>;

constexpr std::string_view common_policy = "urn:ietf:params:xml:ns:common-policy";

// The schema lets most elements repeat, and the reader unites them. So a change is made to all.
Elements under(Elements found, DraftElement::Names path) {
  for (const auto name : path) {
    Elements children;
    for (const auto& parent : found) std::ranges::copy(parent.children(name), std::back_inserter(children));
    found = std::move(children);
  }
  return found;
}

void collect_settings(const Elements& parents, Elements& settings) {
  for (const auto& element : under(parents, {""})) {
    element.name() == "anyExt" ? collect_settings({element}, settings) : settings.push_back(element);
  }
}

template <class Name>
Uris uris_of(const std::vector<Name>& names) {
  Uris uris;
  for (const auto& name : names) uris.insert(name.str());
  return uris;
}

std::string uri_in(DraftElement entry) { return canonical_uri(entry.child("uri-entry").text()).value_or(""); }

// An entry that stays keeps its display name and extensions.
void revise_entries(const Elements& lists, std::string_view name, const Uris& wanted) {
  Uris missing = wanted;
  for (const auto& entry : under(lists, {name})) {
    const std::string uri = uri_in(entry);
    missing.erase(uri);
    if (!wanted.contains(uri)) entry.remove();
  }
  for (const auto& uri : missing) lists.front().add(name).add("uri-entry").set_text(uri);
  for (const auto& list : lists) {
    if (name == "PrivateCallURI" && list.children().empty()) list.add("anyExt");  // it may not be empty
  }
}

void revise_alias_limit(DraftElement entry, std::string_view list, const std::vector<FunctionalAlias>& old,
                        const std::vector<FunctionalAlias>& wanted) {
  if (old == wanted) return;
  revise_entries({entry.ensure_after({"uri-entry", "display-name"}, "anyExt").ensure(list)}, "entry",
                 uris_of(wanted));
}

void name_recipient(DraftElement entry, const Recipient& recipient) {
  entry.set_attribute("entry-info", recipient.anyone ? "LocallyDetermined" : "UsePreConfigured");
  const DraftElement uri = entry.ensure_after({}, "uri-entry");
  if (recipient.anyone || uri_in(entry) == recipient.user.str()) return;
  uri.set_text(recipient.user.str());
  if (const auto name = entry.child("display-name")) name.remove();  // the earlier recipient's
}

class ProfileRevision {
 public:
  ProfileRevision(DraftElement root, const Profile& old, const Profile& wanted)
      : root_(root), old_(old), wanted_(wanted) {}

  void revise() const {
    if (differs(&Profile::enabled)) {
      root_.ensure_after({}, "Status");
      for (const auto& status : root_.children("Status")) status.set_text(wanted_.enabled ? "true" : "false");
    }
    for (std::size_t i = 0; i < permission_count; ++i) {
      if (old_.permissions[i] != wanted_.permissions[i]) revise_permission(static_cast<Permission>(i));
    }
    revise_lists();
    if (differs(&Profile::aliases)) revise_aliases();
    if (differs(&Profile::emergency_recipient)) revise_emergency_recipient();
    if (differs(&Profile::alert_recipient)) revise_alert_recipient();
    revise_forwarding(old_.forwarding, wanted_.forwarding);
    if (const auto most = wanted_.max_authorizations; differs(&Profile::max_authorizations))
      set("user-max-simultaneous-authorizations", most ? std::to_string(*most) : "");
  }

  void rename(std::string_view display_name) const {
    if (under({root_}, {"Common", "MCPTTUserID"}).empty())
      section("Common").add("MCPTTUserID").add("uri-entry").set_text(wanted_.id.str());
    for (const auto& user : under({root_}, {"Common", "MCPTTUserID"})) {
      const DraftElement name = user.ensure_after({"uri-entry"}, "display-name");
      display_name.empty() ? name.remove() : name.set_text(display_name);
    }
  }

 private:
  template <class T>
  bool differs(T Profile::*member) const {
    return old_.*member != wanted_.*member;
  }

  DraftElement section(std::string_view name) const {
    if (const DraftElement present = root_.child(name)) return present;
    const DraftElement added = root_.add(name);
    added.set_attribute("index", "0");
    return added;
  }

  // Wherever the reader looks for one.
  Elements settings(std::string_view name = {}) const {
    Elements all;
    collect_settings(root_.children("OnNetwork"), all);
    collect_settings(under({root_}, {"ruleset", "rule", "actions"}), all);
    std::erase_if(all, [&](DraftElement one) { return !name.empty() && one.name() != name; });
    return all;
  }

  // At least one.
  Elements extensions(std::string_view name) const {
    const Elements present = settings(name);
    return present.empty() ? Elements{section("OnNetwork").ensure("anyExt").add(name)} : present;
  }

  // An empty text removes it.
  void set(std::string_view name, std::string_view text) const {
    for (const auto& element : text.empty() ? settings(name) : extensions(name))
      text.empty() ? element.remove() : element.set_text(text);
  }

  void revise_permission(Permission permission) const {
    Elements present = settings();
    std::erase_if(present, [&](DraftElement one) { return permission_named(one.name()) != permission; });
    if (present.empty()) {
      const DraftElement ruleset = root_.ensure("ruleset", common_policy);
      if (!ruleset.child("rule")) ruleset.add("rule", common_policy).set_attribute("id", "private-calls");
      const DraftElement actions =
          ruleset.child("rule").ensure_after({"conditions"}, "actions", common_policy);
      const bool is_extension = permission >= Permission::first_to_answer_call;  // as the enum is ordered
      const auto name = element_name(permission);
      present.push_back(is_extension ? actions.ensure("anyExt").add(name) : actions.ensure_after({}, name));
    }
    for (const auto& element : present) element.set_text(wanted_.allows(permission) ? "true" : "false");
  }

  // With the list that the schema demands in it.
  DraftElement private_call() const {
    const Elements present = under({root_}, {"Common", "PrivateCall"});
    const DraftElement call = present.empty() ? section("Common").add("PrivateCall") : present.front();
    if (!call.child("PrivateCallList")) call.ensure_after({}, "PrivateCallList").add("anyExt");
    return call;
  }

  void revise_lists() const {
    if (differs(&Profile::private_call_list)) {
      private_call();
      revise_entries(under({root_}, {"Common", "PrivateCall", "PrivateCallList"}), "PrivateCallURI",
                     uris_of(wanted_.private_call_list.users()));
    }
    if (differs(&Profile::incoming_call_list)) {
      revise_entries(extensions("IncomingPrivateCallList"), "PrivateCallURI",
                     uris_of(wanted_.incoming_call_list.users()));
    }
    if (differs(&Profile::transfer_list))
      revise_entries(extensions("AllowedMCPTTIdsForCallTransfer"), "entry",
                     uris_of(wanted_.transfer_list.users()));
    if (differs(&Profile::transfer_aliases)) {
      revise_entries(extensions("AllowedFunctionalAliasesForCallTransfer"), "entry",
                     uris_of(wanted_.transfer_aliases));
    }
  }

  void revise_aliases() const {
    Uris names;
    for (const auto& rights : wanted_.aliases) names.insert(rights.alias.str());
    const Elements lists = extensions("FunctionalAliasList");
    revise_entries(lists, "entry", names);
    for (const auto& entry : under(lists, {"entry"})) {
      const AliasRights none{FunctionalAlias::parse(uri_in(entry)).value_or(FunctionalAlias())};
      const auto rights_in = [&](const Profile& profile) -> const AliasRights& {
        const AliasRights* rights = profile.rights_to(none.alias);
        return rights != nullptr ? *rights : none;
      };
      revise_alias_limit(entry, "ListOfAllowedFAsToCall", rights_in(old_).may_call,
                         rights_in(wanted_).may_call);
      revise_alias_limit(entry, "ListOfAllowedFAsToBeCalledFrom", rights_in(old_).may_be_called_from,
                         rights_in(wanted_).may_be_called_from);
    }
  }

  void revise_emergency_recipient() const {
    Elements present = under({root_}, {"Common", "PrivateCall", "EmergencyCall", "MCPTTPrivateRecipient"});
    if (wanted_.emergency_recipient == Recipient()) {
      for (const auto& recipient : present) {
        const DraftElement call = recipient.parent();
        recipient.remove();
        if (call.children().empty()) call.remove();
      }
      return;
    }
    if (present.empty()) {
      const DraftElement call = private_call().ensure_after({"PrivateCallList"}, "EmergencyCall");
      present.push_back(call.ensure_after({}, "MCPTTPrivateRecipient"));
      // The schema demands it, though it serves only calls off the network.
      present.front().add("ProSeUserID-entry").add("User-Info-ID").set_text("000000000000");
    }
    for (const auto& recipient : present)
      name_recipient(recipient.ensure_after({}, "entry"), wanted_.emergency_recipient);
  }

  void revise_alert_recipient() const {
    if (wanted_.alert_recipient == Recipient()) return set("PrivateEmergencyAlert", "");
    if (settings("PrivateEmergencyAlert").empty()) section("OnNetwork").add("PrivateEmergencyAlert");
    for (const auto& alert : settings("PrivateEmergencyAlert"))
      name_recipient(alert.ensure_after({}, "entry"), wanted_.alert_recipient);
  }

  void revise_forwarding(const ForwardingRule& old, const ForwardingRule& wanted) const {
    if (old.condition != wanted.condition) set("call-forwarding-condition", condition_name(wanted.condition));
    if (old.target != wanted.target) set("call-forwarding-target", wanted.target.str());
    if (old.no_answer_timeout != wanted.no_answer_timeout) {
      set("call-forwarding-no-answer-timeout",
          fmt::format("PT{}S", std::chrono::duration<double>(wanted.no_answer_timeout).count()));
    }
  }

  DraftElement root_;
  const Profile& old_;
  const Profile& wanted_;
};

}  // namespace

std::string_view condition_name(ForwardingCondition condition) {
  if (condition == ForwardingCondition::none) return "";
  return condition == ForwardingCondition::immediate ? "immediate" : "no-answer";
}

Result<NamedProfile> parse_named_profile(std::string_view xml) {
  auto profile = parse_profile(xml);
  if (!profile) return fail(profile);
  NamedProfile named{std::move(*profile)};
  const auto document = bodies::XmlDocument::parse(xml, "mcptt-user-profile");
  if (!document) return fail(document);
  for (const auto common : document->root().children("Common")) {
    if (const auto name = common.child("MCPTTUserID").child("display-name")) named.display_name = name.text();
  }
  return named;
}

std::string blank_profile(const McpttId& user) {
  std::string id;
  bodies::append_escaped(id, user.str());
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="{1}" XUI-URI="{0}" user-profile-index="0">
  <Status>true</Status>
  <Common index="0">
    <MCPTTUserID><uri-entry>{0}</uri-entry></MCPTTUserID>
  </Common>
</mcptt-user-profile>
)",
                     id, common_policy);
}

Result<std::string> revise_profile(std::string_view xml, const NamedProfile& old,
                                   const NamedProfile& wanted) {
  if (old == wanted) return std::string(xml);
  return XmlDraft::open(xml).map([&](const XmlDraft& draft) {
    const ProfileRevision revision(draft.root(), old.profile, wanted.profile);
    if (old.display_name != wanted.display_name) revision.rename(wanted.display_name);
    revision.revise();
    return draft.text();
  });
}

}  // namespace mcptt::policy
