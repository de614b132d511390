#include "server/registry/registration_watches.hpp"

namespace mcptt::server {
namespace {

// A restart of either side must not meet the core with every user's SUBSCRIBE at once.
constexpr Duration between_reg_subscriptions = 2ms;

}  // namespace

RegistrationWatches::RegistrationWatches(const Registry& registry, CoreRegistrations& registrations)
    : registry_(registry), registrations_(registrations), pace_(registry.clock()) {
  if (!registry.settings.ims || !registry.settings.ims->follow_registrations) return;
  registry.bindings.listen([this](const McpttId& user) { review(user); });
  for (const Binding* device : registry.bindings.page({}, registry.bindings.size())) review(device->user);
}

void RegistrationWatches::on_registered(const PublicIdentity& identity) {
  if (auto* watch = watch_of(identity)) watch->doubt();
}

RegistrationWatch* RegistrationWatches::watch_of(const PublicIdentity& identity) {
  if (watches_.empty()) return nullptr;
  const auto devices = registry_.bindings.at(identity);
  if (devices.empty()) return nullptr;
  const auto entry = watches_.find({devices.front()->user, identity});
  return entry != watches_.end() ? &entry->second : nullptr;
}

void RegistrationWatches::review(const McpttId& user) {
  for (auto entry = watches_.lower_bound({user, {}});
       entry != watches_.end() && entry->first.first == user;) {
    const PublicIdentity& identity = entry->first.second;
    const bool bound = !registry_.bindings.at(identity).empty();
    if (bound && !entry->second.is_misplaced()) {
      ++entry;
      continue;
    }
    if (!bound && !registrations_.has(identity)) registrations_.forget(identity);
    entry->second.unsubscribe();
    entry = watches_.erase(entry);
  }
  for (const Binding* device : registry_.bindings.of(user)) {
    if (device->flow) continue;  // stored while the server was standalone
    Owner& owner = *this;
    if (watches_.try_emplace({user, device->identity}, registry_, owner, device->identity).second)
      on_ready(device->identity);
  }
}

void RegistrationWatches::on_ready(const PublicIdentity& identity) {
  waiting_.push_back(identity);
  if (!pace_.running()) pace_.start(0s, [this] { subscribe_next(); });
}

void RegistrationWatches::subscribe_next() {
  if (waiting_.empty()) return;
  const PublicIdentity identity = std::move(waiting_.front());
  waiting_.pop_front();
  pace_.start(between_reg_subscriptions, [this] { subscribe_next(); });
  if (auto* watch = watch_of(identity)) watch->subscribe();
}

void RegistrationWatches::on_deregistered(PublicIdentity identity) {
  registrations_.forget(identity);
  for (const Binding* device : registry_.bindings.at(identity)) {
    registry_.log.write(
        Severity::info,
        LogLine("deregistered").add("user", device->user.str()).add("client", device->client.str()));
    registry_.bindings.remove(*device);
  }
}

}  // namespace mcptt::server
