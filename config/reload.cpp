#include "config/reload.hpp"

#include <algorithm>

namespace mcptt::config {
namespace {

struct Reloadable {
  std::string_view key;
  void (*take)(Settings& running, const Settings& fresh);
};

template <auto table, auto member>
void take_member(Settings& running, const Settings& fresh) {
  running.*table.*member = fresh.*table.*member;
}

// Neither [ims] nor [security] can come or go while the server runs.
void take_resource_sharing(Settings& running, const Settings& fresh) {
  if (running.ims) running.sessions.require_resource_sharing = fresh.sessions.require_resource_sharing;
}

void take_key_queue(Settings& running, const Settings& fresh) {
  if (running.security && fresh.security) running.security->key_queue = fresh.security->key_queue;
}

using S = Settings;
using security::TokenTrust;

// A key belongs here only if the signalling loop alone reads it, at each use, or if Node::reload or the
// server's Reload passes it on.
constexpr auto reloadable = std::to_array<Reloadable>({
    {"admin.import_megabytes", take_member<&S::admin, &S::Admin::import_megabytes>},
    {"admin.read_token_file", take_member<&S::admin, &S::Admin::read_token>},
    {"admin.token_file", take_member<&S::admin, &S::Admin::token>},
    {"alias.selection", take_member<&S::aliases, &S::Aliases::by_alias>},
    {"alias.uri", take_member<&S::aliases, &S::Aliases::by_alias>},
    {"aliases.selection", take_member<&S::aliases, &S::Aliases::selection>},
    {"auth.audience", take_member<&S::auth, &TokenTrust::audience>},
    {"auth.hs256_secret_file", take_member<&S::auth, &TokenTrust::hs256_secret>},
    {"auth.issuer", take_member<&S::auth, &TokenTrust::issuer>},
    {"auth.jwks_ca_file", take_member<&S::auth, &TokenTrust::jwks_source>},
    {"auth.jwks_file", take_member<&S::auth, &TokenTrust::jwks>},
    {"auth.jwks_refresh", take_member<&S::auth, &TokenTrust::jwks_source>},
    {"auth.jwks_url", take_member<&S::auth, &TokenTrust::jwks_source>},
    {"calls.default_answer_mode", take_member<&S::calls, &S::Calls::default_answer_mode>},
    {"calls.grant_lifetime", take_member<&S::calls, &S::Calls::grant_lifetime>},
    {"calls.ring_limit", take_member<&S::calls, &S::Calls::ring_limit>},
    {"calls.screen_every_call", take_member<&S::calls, &S::Calls::screen_every_call>},
    {"cluster.drain", take_member<&S::cluster, &S::Cluster::drain>},
    {"floor.max_priority", take_member<&S::floor, &S::Floor::max_priority>},
    {"floor.preemptive_priority", take_member<&S::floor, &S::Floor::preemptive_priority>},
    {"limits.calls", take_member<&S::limits, &S::Limits::calls>},
    {"limits.calls_per_user", take_member<&S::limits, &S::Limits::calls_per_user>},
    {"limits.devices_per_user", take_member<&S::limits, &S::Limits::devices_per_user>},
    {"limits.grants_per_user", take_member<&S::limits, &S::Limits::grants_per_user>},
    {"limits.sessions_per_user", take_member<&S::limits, &S::Limits::sessions_per_user>},
    {"limits.targets", take_member<&S::limits, &S::Limits::targets>},
    {"log.level", take_member<&S::log, &S::Logging::level>},
    {"records.audit_days", take_member<&S::records, &S::Records::audit_retention>},
    {"records.call_days", take_member<&S::records, &S::Records::call_retention>},
    {"records.store_calls", take_member<&S::records, &S::Records::calls>},
    {"security.key_queue", take_key_queue},
    {"sessions.confirm_answers", take_member<&S::sessions, &S::Sessions::confirm_answers>},
    {"sessions.require_resource_sharing", take_resource_sharing},
    {"trace.kilobytes", take_member<&S::trace, &S::Trace::kilobytes>},
    {"trace.users", take_member<&S::trace, &S::Trace::users>},
});

}  // namespace

std::vector<std::string> differing_keys(const Reading& one, const Reading& other) {
  const auto value = [](const Reading& reading, const std::string& key) {
    const auto found = reading.written.find(key);
    return found == reading.written.end() ? std::string_view() : std::string_view(found->second);
  };
  auto keys = known_keys();
  std::erase_if(keys, [&](const std::string& key) { return value(one, key) == value(other, key); });
  return keys;
}

std::vector<std::string> reloadable_keys() {
  std::vector<std::string> keys;
  keys.reserve(reloadable.size());
  for (const auto& row : reloadable) keys.emplace_back(row.key);
  return keys;
}

bool is_reloadable(std::string_view key) {
  return std::ranges::any_of(reloadable, [&](const Reloadable& row) { return row.key == key; });
}

void take_reloadable(Settings& running, const Settings& fresh) {
  for (const auto& row : reloadable) row.take(running, fresh);
}

}  // namespace mcptt::config
