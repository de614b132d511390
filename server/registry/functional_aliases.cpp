#include "server/registry/functional_aliases.hpp"

#include <algorithm>

#include "stack/sip/content.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::server {
namespace {

using sip::for_ever;

bool lists_alias(const bodies::Presence& presence, const FunctionalAlias& alias) {
  return std::any_of(presence.aliases.begin(), presence.aliases.end(),
                     [&](const auto& entry) { return entry.alias == alias; });
}

}  // namespace

FunctionalAliases::FunctionalAliases(const Registry& registry, db::AsyncStore& store)
    : registry_(registry),
      watchers_(registry, [this](const McpttId& user) { return status_of(user); }),
      first_review_(registry.clock()) {
  registry.bindings.listen([this](const McpttId& user) { review(user); });
  registry.bindings.on_copy_dropped([this](const McpttId& user) { forget_unbound(user); });
  store.is_shared() ? review_after_news(store, 0s) : review_all();
}

// Other nodes have gone on since the state was loaded.
void FunctionalAliases::review_after_news(db::AsyncStore& store, Duration delay) {
  first_review_.start(delay, [this, &store] {
    store.hear_news(
        [this, &store](const Result<>& heard) { heard ? review_all() : review_after_news(store, 1s); });
  });
}

sip::Decided<const Binding*> FunctionalAliases::check_publish(const sip::IncomingRequest& request,
                                                              const bodies::Body& body) const {
  const auto& presence = body.presence;
  auto client = body.info ? body.info->client_id : std::nullopt;
  if (!client && presence) client = ClientId::parse(presence->tuple_id);
  auto device = registry_.access.sender(request, client);
  if (!device) return device;
  const McpttId& user = (*device)->user;
  if (body.info && body.info->request_uri.value_or(user) != user) {
    return sip::refuse(403, "these are another user's aliases");
  }
  if (presence && presence->about_affiliation) return sip::refuse(403, "group affiliation is not served");

  const auto seconds = request.message().seconds("Expires");
  if (presence && seconds != 0U) {
    for (const auto& entry : presence->aliases) {
      if (registry_.directory.profile(user)->rights_to(entry.alias) == nullptr) {
        return sip::refuse(sip::Warning::not_this_users_alias);
      }
    }
  }
  if (seconds != 0U && seconds != for_ever) return sip::refuse(423, {});
  if (!presence && seconds != 0U && !request.message().header("SIP-If-Match"))
    return sip::refuse(400, "Missing PIDF");
  return device;
}

void FunctionalAliases::on_publish(sip::IncomingRequest request, const bodies::Body& body) {
  const auto device = check_publish(request, body);
  if (!device) {
    sip::Draft draft;
    if (device.error().status == 423) draft.add("Min-Expires", for_ever);
    return registry_.endpoint.refuse(request, device.error(), std::move(draft));
  }
  const McpttId user = (*device)->user;
  const bool deactivating = request.message().seconds("Expires") == 0U;
  sip::Draft answer;
  answer.add("SIP-ETag", registry_.endpoint.loop().random().token())
      .add("Expires", deactivating ? 0 : for_ever);
  if (body.presence ? body.presence->entity != user : !deactivating) {
    request.respond(200, answer);
    return;
  }

  const auto presence = body.presence.value_or(bodies::Presence{});
  Remarks remarks{presence.publication_id};
  std::vector<Activation> held;
  if (!deactivating) held = activate(**device, presence, remarks);
  for (const auto& activation : registry_.activations.of(user)) {
    if (deactivating && !presence.aliases.empty() && !lists_alias(presence, activation.alias))
      held.push_back(activation);
  }
  remarks_.insert_or_assign(user, std::move(remarks));
  Activations::Limits limits;
  for (const auto& activation : held) {
    if (const auto* definition = offered_to(user, activation.alias))
      limits[activation.alias] = definition->most_holders;
  }
  registry_.activations.set(user, std::move(held), std::move(limits), registry_.clock().wall(),
                            registry_.held_answers.hold(std::move(request), std::move(answer),
                                                        [this, user] { watchers_.notify(user); }));
}

// 9A.2.2.3.3: the checks of the alias's owner. The request lists the whole set that the user wants.
std::vector<Activation> FunctionalAliases::activate(const Binding& device, const bodies::Presence& wanted,
                                                    Remarks& remarks) {
  std::vector<Activation> held;
  for (const auto& activation : registry_.activations.of(device.user)) {
    if (lists_alias(wanted, activation.alias)) held.push_back(activation);
  }
  const policy::Profile& profile = *registry_.directory.profile(device.user);
  for (const auto& rights : profile.aliases) {
    const FunctionalAlias& alias = rights.alias;
    const auto* definition = offered_to(device.user, alias);
    if (definition == nullptr || !lists_alias(wanted, alias) ||
        registry_.activations.holds(device.user, alias))
      continue;

    const auto holders = registry_.activations.holders_of(alias);
    const WallTime now =
        std::chrono::floor<std::chrono::microseconds>(registry_.clock().wall());  // as stored
    const WallTime since = holders.empty() ? now : std::max<WallTime>(now, holders.back().since + 1us);
    if (holders.size() >= definition->most_holders) {
      if (!definition->take_over || !profile.allows(policy::Permission::take_over_functional_alias)) continue;
      if (!wanted.take_over) {
        remarks.take_over_possible.push_back(alias);
        continue;
      }
      withdraw(McpttId(holders.front().user), [&](const Activation& one) { return one.alias == alias; });
    }
    held.push_back({alias, device.user, device.client, since});
  }
  return held;
}

void FunctionalAliases::withdraw(const McpttId& user, const std::function<bool(const Activation&)>& gone) {
  std::vector<Activation> ended;
  std::ranges::copy_if(registry_.activations.of(user), std::back_inserter(ended), gone);
  if (ended.empty()) return;
  for (const auto& activation : ended) registry_.activations.remove(activation);
  remarks_.erase(user);
  watchers_.notify(user);
}

void FunctionalAliases::review(const McpttId& user) {
  withdraw(user, [&](const Activation& activation) {
    if (registry_.bindings.is_served_elsewhere(user)) return false;  // that node sees to it
    const auto* definition = offered_to(user, activation.alias);
    if (definition == nullptr || registry_.bindings.find(user, activation.client) == nullptr) return true;
    // When the limit is lowered, the latest holders go.
    const auto holders = registry_.activations.holders_of(activation.alias);
    // An earlier one that another node is about to withdraw takes no place.
    const auto place =
        std::count_if(holders.begin(), std::ranges::find(holders, activation),
                      [&](const Activation& one) { return offered_to(one.user, one.alias) != nullptr; });
    return static_cast<std::size_t>(place) >= definition->most_holders;
  });
  if (registry_.bindings.of(user).empty()) remarks_.erase(user);
  watchers_.end_unless(user, [&](const McpttId& watched) { return may_watch(user, watched); });
}

void FunctionalAliases::review_all() {
  const auto users = registry_.activations.users();
  // Those who may not hold an alias at all go first, and so leave their places to others.
  for (const auto& user : users) {
    if (registry_.bindings.is_served_elsewhere(user)) continue;
    withdraw(user,
             [&](const Activation& activation) { return offered_to(user, activation.alias) == nullptr; });
  }
  for (const auto& user : users) review(user);
}

void FunctionalAliases::mirror(const McpttId& user, const std::vector<Activation>& held) {
  if (registry_.activations.mirror(user, held)) watchers_.notify(user);
}

void FunctionalAliases::take_away(const McpttId& user, const FunctionalAlias& alias) {
  withdraw(user, [&](const Activation& one) { return one.alias == alias; });
}

void FunctionalAliases::forget_unbound(const McpttId& user) {
  std::vector<Activation> kept;
  std::ranges::copy_if(registry_.activations.of(user), std::back_inserter(kept), [&](const Activation& one) {
    return registry_.bindings.find(user, one.client) != nullptr;
  });
  mirror(user, kept);
}

// The alias's definition, if both it and the user's profile let the user hold it.
const policy::AliasDefinition* FunctionalAliases::offered_to(const McpttId& user,
                                                             const FunctionalAlias& alias) const {
  const auto* profile = registry_.directory.profile(user);
  const auto& definitions = registry_.directory.service_config().aliases;
  const auto definition = definitions.find(alias);
  if (profile == nullptr || !profile->enabled || profile->rights_to(alias) == nullptr) return nullptr;
  return definition != definitions.end() && definition->second.users.contains(user) ? &definition->second
                                                                                    : nullptr;
}

void FunctionalAliases::on_subscribe(sip::IncomingRequest request, const bodies::Body& body) {
  const auto info = body.info.value_or(bodies::McpttInfo{});
  const auto device = registry_.access.sender(request, info.client_id);
  if (!device) return registry_.endpoint.refuse(request, device.error());
  // A subscription to group affiliation differs only in having no such type.
  if (info.request_type != bodies::alias_status_request &&
      info.short_request_type != bodies::alias_status_request) {
    return registry_.endpoint.refuse(request,
                                     {.status = 403, .text = "the request-type is not that of alias status"});
  }
  const McpttId watched = info.request_uri.value_or((*device)->user);
  if (!may_watch((*device)->user, watched)) {
    return registry_.endpoint.refuse(
        request, {.status = 403, .text = "not authorised to query another user's aliases"});
  }
  if (registry_.directory.profile(watched) == nullptr)
    return registry_.endpoint.refuse(request, {.status = 404});
  watchers_.add(std::move(request), **device, watched);
}

bool FunctionalAliases::may_watch(const McpttId& watcher, const McpttId& watched) const {
  const auto* profile = registry_.directory.profile(watcher);
  return watcher == watched || (profile != nullptr && profile->enabled &&
                                profile->allows(policy::Permission::query_functional_alias));
}

sip::Draft FunctionalAliases::status_of(const McpttId& user) const {
  const auto devices = registry_.bindings.of(user);
  bodies::Presence presence{.entity = user,
                            .tuple_id = devices.empty() ? "none" : devices.front()->client.str()};
  for (const auto& activation : registry_.activations.of(user)) {
    // The last NOTIFY to a device that has lost its binding is written before review() has run.
    if (registry_.bindings.find(user, activation.client) == nullptr) continue;
    presence.tuple_id = activation.client.str();
    presence.aliases.push_back({activation.alias, bodies::AliasState::activated});
  }
  if (const auto remarks = remarks_.find(user); remarks != remarks_.end()) {
    presence.publication_id = remarks->second.publication_id;
    for (const auto& alias : remarks->second.take_over_possible) {
      presence.aliases.push_back({alias, bodies::AliasState::take_over_possible});
    }
  }
  return sip::with_content({.presence = std::move(presence)});
}

}  // namespace mcptt::server
