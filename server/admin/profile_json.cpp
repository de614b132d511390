#include "server/admin/profile_json.hpp"

#include "policy/profile_revision.hpp"

namespace mcptt::server {
namespace {

boost::json::value text_or_null(std::string_view text) {
  return text.empty() ? boost::json::value() : boost::json::value(text);
}

template <class Name>
boost::json::array name_array(const std::vector<Name>& names) {
  boost::json::array array;
  for (const auto& name : names) array.emplace_back(name.str());
  return array;
}

boost::json::value recipient_as_json(const policy::Recipient& recipient) {
  return recipient.anyone ? boost::json::value("anyone") : text_or_null(recipient.user.str());
}

boost::json::object rule_as_json(const policy::ForwardingRule& rule) {
  const Duration timeout = rule.no_answer_timeout;
  return {{"condition", text_or_null(policy::condition_name(rule.condition))},
          {"target", text_or_null(rule.target.str())},
          {"no_answer_timeout", timeout % 1s == 0s
                                    ? boost::json::value(timeout / 1s)
                                    : boost::json::value(std::chrono::duration<double>(timeout).count())}};
}

}  // namespace

Result<boost::json::object> profile_as_json(std::string_view xml) {
  const auto named = policy::parse_named_profile(xml);
  if (!named) return fail(named);
  const policy::Profile& profile = named->profile;
  boost::json::object permissions;
  for (std::size_t i = 0; i < policy::permission_count; ++i)
    permissions[element_name(static_cast<policy::Permission>(i))] = profile.permissions.test(i);
  boost::json::array aliases;
  for (const auto& rights : profile.aliases) {
    aliases.emplace_back(boost::json::object{{"alias", rights.alias.str()},
                                             {"may_call", name_array(rights.may_call)},
                                             {"may_be_called_from", name_array(rights.may_be_called_from)}});
  }
  const auto most = profile.max_authorizations;
  return boost::json::object{{"mcptt_id", profile.id.str()},
                             {"display_name", text_or_null(named->display_name)},
                             {"enabled", profile.enabled},
                             {"permissions", std::move(permissions)},
                             {"private_call_list", name_array(profile.private_call_list.users())},
                             {"incoming_call_list", name_array(profile.incoming_call_list.users())},
                             {"transfer_list", name_array(profile.transfer_list.users())},
                             {"transfer_aliases", name_array(profile.transfer_aliases)},
                             {"aliases", std::move(aliases)},
                             {"emergency_recipient", recipient_as_json(profile.emergency_recipient)},
                             {"alert_recipient", recipient_as_json(profile.alert_recipient)},
                             {"forwarding", rule_as_json(profile.forwarding)},
                             {"max_authorizations", most ? boost::json::value(*most) : boost::json::value()}};
}

}  // namespace mcptt::server
