#include "server/registry/stored_state.hpp"

namespace mcptt::server {
namespace {

Result<> read_stored_state(db::Store& store, Log& log, StoredState& state) {
  const auto profiles = store.for_each_profile([&](const McpttId& user, std::string_view xml) {
    auto profile = policy::parse_profile(xml);
    if (profile) return state.directory.put(std::move(*profile));
    log.write(
        Severity::error,
        LogLine("profile_unreadable").add("user", user.str()).add("reason", profile.error().describe()));
  });
  if (!profiles) return fail(profiles);

  const auto service = store.service_configuration();
  if (!service) return fail(service);
  if (*service) {
    auto config = policy::parse_service_config(**service);
    if (!config) return fail("the stored service configuration: " + config.error().describe());
    state.directory.put(std::move(*config));
  }

  const auto designations = store.designations();
  if (!designations) return fail(designations);
  for (const auto& [user, client] : *designations) state.directory.designate(user, client);

  auto activations = store.activations();
  if (!activations) return fail(activations);
  state.activations = std::move(*activations);

  auto bindings = store.bindings();
  if (!bindings) return fail(bindings);
  state.bindings = std::move(*bindings);
  std::erase_if(state.bindings,
                [&](const auto& one) { return state.directory.profile(one.user) == nullptr; });
  return {};
}

}  // namespace

Result<StoredState> load_stored_state(db::Store& store, Log& log) {
  StoredState state;
  const auto read = store.in_snapshot([&] { return read_stored_state(store, log, state); });
  if (!read) return fail(read);
  return state;
}

}  // namespace mcptt::server
