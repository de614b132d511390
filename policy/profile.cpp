#include "policy/profile.hpp"

#include <algorithm>

#include "policy/entries.hpp"
#include "policy/xml_duration.hpp"
#include "stack/base/text.hpp"
#include "stack/bodies/xml.hpp"

namespace mcptt::policy {
namespace {

using bodies::XmlElement;

Result<> read_recipient(XmlElement entry, Recipient& recipient) {
  if (!entry) return {};
  if (entry.attribute("entry-info") != "LocallyDetermined") {
    return read_entry<McpttId>(entry).map([&](McpttId user) { recipient.user = std::move(user); });
  }
  // The user chooses, and the entry is at most a suggestion.
  recipient.anyone = true;
  return {};
}

Result<> read_forwarding(XmlElement element, ForwardingRule& rule) {
  const auto name = element.name();
  const auto text = element.text();
  if (text.empty()) return {};  // as a profile has it while forwarding is not set up
  if (name == "call-forwarding-target") {
    return read_uri<McpttId>(element).map([&](McpttId target) { rule.target = std::move(target); });
  }
  if (name == "call-forwarding-condition") {
    if (text != "immediate" && text != "no-answer")
      return element.refuse("is neither immediate nor no-answer");
    rule.condition = text == "immediate" ? ForwardingCondition::immediate : ForwardingCondition::no_answer;
  } else if (name == "call-forwarding-no-answer-timeout") {
    const auto timeout = parse_xml_duration(text);
    if (!timeout || *timeout < 0s) return element.refuse(timeout ? "is negative" : timeout.error().message);
    if (*timeout > 0s) rule.no_answer_timeout = *timeout;
  }
  return {};
}

// TS 24.484 8.3.2. The schema lets most elements repeat: lists and rules are then united.
class ProfileReader {
 public:
  Result<Profile> read(XmlElement root) && {
    if (const auto done = each(root.children(), &ProfileReader::read_section); !done) return fail(done);
    if (profile_.id.empty()) {
      auto owner = McpttId::parse(root.attribute("XUI-URI"));
      if (!owner) return root.refuse("has no <MCPTTUserID>, and its XUI-URI is not a sip: or tel: URI");
      profile_.id = std::move(*owner);
    }
    profile_.private_call_list = UserList(std::move(callees_));
    profile_.incoming_call_list = UserList(std::move(callers_));
    profile_.transfer_list = UserList(std::move(transfer_targets_));
    return std::move(profile_);
  }

 private:
  Result<> each(bodies::XmlChildren elements, Result<> (ProfileReader::*read_one)(XmlElement)) {
    for (const auto element : elements) {
      if (auto done = (this->*read_one)(element); !done) return done;
    }
    return {};
  }

  Result<> read_section(XmlElement section) {
    const auto name = section.name();
    if (name == "Status")
      return section.boolean().map([&](bool on) { profile_.enabled = profile_.enabled && on; });
    if (name == "Common") return each(section.children(), &ProfileReader::read_common);
    if (name == "OnNetwork") return each(section.children(), &ProfileReader::read_setting);
    if (name == "ruleset") return each(section.children("rule"), &ProfileReader::read_rule);
    return {};
  }

  Result<> read_common(XmlElement element) {
    if (element.name() == "PrivateCall") return each(element.children(), &ProfileReader::read_private_call);
    if (element.name() != "MCPTTUserID") return {};
    auto user = read_entry<McpttId>(element);
    if (!user) return fail(user);
    if (!profile_.id.empty() && profile_.id != *user) return element.refuse("names a second user");
    profile_.id = std::move(*user);
    return {};
  }

  Result<> read_private_call(XmlElement element) {
    if (element.name() == "PrivateCallList")
      return read_entries(element.children("PrivateCallURI"), callees_);
    if (element.name() != "EmergencyCall") return {};
    return read_recipient(element.child("MCPTTPrivateRecipient").child("entry"),
                          profile_.emergency_recipient);
  }

  Result<> read_alias(XmlElement entry) {
    auto alias = read_entry<FunctionalAlias>(entry);
    if (!alias) return fail(alias);
    if (profile_.rights_to(*alias) != nullptr) return entry.refuse("repeats an alias");
    AliasRights& rights = profile_.aliases.emplace_back(AliasRights{std::move(*alias)});
    const auto limits = entry.child("anyExt");
    return read_entries(limits.child("ListOfAllowedFAsToCall").children("entry"), rights.may_call)
        .and_then([&] {
          return read_entries(limits.child("ListOfAllowedFAsToBeCalledFrom").children("entry"),
                              rights.may_be_called_from);
        });
  }

  Result<> read_rule(XmlElement rule) {
    return each(rule.child("actions").children(), &ProfileReader::read_setting);
  }

  // The schema does not say which anyExt holds an extension, so both are read alike.
  Result<> read_setting(XmlElement element) {
    const auto name = element.name();
    if (name == "anyExt") return each(element.children(), &ProfileReader::read_setting);
    if (name == "IncomingPrivateCallList") return read_entries(element.children("PrivateCallURI"), callers_);
    if (name == "FunctionalAliasList") return each(element.children("entry"), &ProfileReader::read_alias);
    if (name == "PrivateEmergencyAlert")
      return read_recipient(element.child("entry"), profile_.alert_recipient);
    if (name == "AllowedMCPTTIdsForCallTransfer")
      return read_entries(element.children("entry"), transfer_targets_);
    if (name == "AllowedFunctionalAliasesForCallTransfer")
      return read_entries(element.children("entry"), profile_.transfer_aliases);
    if (name.starts_with("call-forwarding-") && !permission_named(name))
      return read_forwarding(element, profile_.forwarding);
    if (name == "user-max-simultaneous-authorizations") {
      return element.number<std::uint16_t>(1).map(
          [&](std::uint16_t most) { profile_.max_authorizations = most; });
    }
    const auto permission = permission_named(name);
    if (!permission) return {};
    return element.boolean().map([&](bool granted) {
      if (granted) profile_.grant(*permission);
    });
  }

  Profile profile_;
  std::vector<McpttId> callees_;
  std::vector<McpttId> callers_;
  std::vector<McpttId> transfer_targets_;
};

}  // namespace

UserList::UserList(std::vector<McpttId> users) {
  std::sort(users.begin(), users.end());
  users.erase(std::unique(users.begin(), users.end()), users.end());
  std::size_t size = 0;
  for (const auto& user : users) size += user.str().size() + 1;
  text_.reserve(size);
  for (const auto& user : users) {
    text_.insert(text_.end(), user.str().begin(), user.str().end());
    text_.push_back(' ');
  }
}

// A binary search, which each time takes the entry that the middle octet belongs to.
bool UserList::contains(const McpttId& user) const {
  for (std::string_view rest(text_.data(), text_.size()); !rest.empty();) {
    const std::size_t end = rest.find(' ', rest.size() / 2);
    const std::size_t begin = rest.substr(0, end).rfind(' ') + 1;
    const int order = rest.substr(begin, end - begin).compare(user.str());
    if (order == 0) return true;
    rest = order < 0 ? rest.substr(end + 1) : rest.substr(0, begin);
  }
  return false;
}

std::vector<McpttId> UserList::users() const {
  const auto names = split({text_.data(), text_.size()}, " ");
  std::vector<McpttId> users;
  users.reserve(names.size());
  for (const auto name : names) users.push_back(McpttId::parse(name).value_or(McpttId()));
  return users;
}

std::string Profile::lacks(Permission permission) const {
  return std::string(element_name(permission)) + " is not true for " + id.str();
}

const AliasRights* Profile::rights_to(const FunctionalAlias& alias) const {
  const auto found =
      std::find_if(aliases.begin(), aliases.end(), [&](const auto& one) { return one.alias == alias; });
  return found == aliases.end() ? nullptr : &*found;
}

Result<Profile> parse_profile(std::string_view xml) {
  const auto document = bodies::XmlDocument::parse(xml, "mcptt-user-profile");
  if (!document) return fail(document);
  return ProfileReader().read(document->root());
}

}  // namespace mcptt::policy
