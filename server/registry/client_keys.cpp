#include "server/registry/client_keys.hpp"

#include <fmt/core.h>

namespace mcptt::server {

using protection::IndexRange;

ClientKeys::ClientKeys(const config::Settings& settings, Clock& clock, Bindings& bindings,
                       const Access& access, std::uint64_t start)
    : settings_(settings),
      clock_(clock),
      bindings_(bindings),
      access_(access),
      start_(start),
      terms_(std::make_shared<protection::HopTerms>()),
      keyless_(new_hop()) {
  if (settings.security) terms_->uri_domain = settings.security->uri_domain;
  bindings_.listen([this](const McpttId& user) { forget_gone_devices(user); });
}

// A device whose key is of no use any more must authorise again. It is never served in clear instead.
Result<> ClientKeys::restore() {
  std::vector<Binding> unusable;
  std::size_t unreadable = 0;
  for (const Binding* device : bindings_.page({}, bindings_.size())) {
    if (device->sealed_key.empty()) continue;
    const auto key = key_of(*device);
    if (!key) ++unreadable;
    if (key && has_indexes_for(*key)) {
      install(*key, *device);
    } else if (!bindings_.is_served_elsewhere(device->user)) {
      unusable.push_back(*device);
    }
  }
  if (unreadable > 0 && !settings_.database.forget_unreadable_keys) {
    return fail(
        fmt::format("the database holds {} client keys that security.storage_key_file does not open; restore "
                    "that file, or set database.forget_unreadable_keys to log those clients off",
                    unreadable));
  }
  for (const auto& device : unusable) bindings_.remove(device);
  return {};
}

ClientKeys::Hop ClientKeys::of(const Binding& device) const {
  if (device.sealed_key.empty()) return nullptr;
  const auto hop = hops_.find({device.user, device.client});
  return hop == hops_.end() ? nullptr : hop->second;
}

std::shared_ptr<protection::ControlCipher> ClientKeys::control_of(const Binding& device) const {
  const Hop hop = of(device);
  return hop ? hop->control() : nullptr;
}

// Behind a core, several devices may share the sender's identity, and only the key's name tells them apart.
ClientKeys::Hop ClientKeys::of_sender(const sip::IncomingRequest& request) {
  if (hops_.empty()) return of_client_without_key();
  const auto devices = access_.devices_concerned(request);
  const Binding* sender = devices.empty() ? nullptr : devices.front();
  for (const Binding* device : devices) {
    const Hop hop = of(*device);
    if (hop && hop->is_named_in(request.message().body)) {
      sender = device;
      break;
    }
    if (!hop && !request.message().body.empty()) sender = device;
  }
  Hop hop = sender != nullptr ? of(*sender) : nullptr;
  if (hop && hop->control()->is_spent()) {
    bindings_.remove(*sender);
    hop = nullptr;
  }
  return hop ? hop : of_client_without_key();
}

std::optional<ClientKey> ClientKeys::held_by_sender(const sip::IncomingRequest& request,
                                                    std::uint32_t key_id) const {
  for (const Binding* device : access_.devices_concerned(request)) {
    if (auto key = key_of(*device); key && key->csk.id == key_id) return key;
  }
  return std::nullopt;
}

ClientKeys::Hop ClientKeys::on_trial(const ClientKey& key) const {
  Hop hop = new_hop();
  hop->add(key.csk, key.user);
  hop->use(key.csk, key.xml);
  return hop;
}

// A re-registration may repeat the key that the device has.
bool ClientKeys::is_replay(const ClientKey& key, const Binding& device) const {
  const auto held = key_of(device);
  return held && held->csk.id == key.csk.id ? held->csk.rand != key.csk.rand
                                            : !key.is_new() || accepted_.has_seen(key.csk);
}

void ClientKeys::adopt(ClientKey key, Binding& device) {
  if (const auto held = key_of(device); held && held->csk.id == key.csk.id && of(device)) return;
  key.start = start_;
  device.sealed_key = seal_for_storage(key, device, settings_.security->storage_key);
  install(key, device);
}

void ClientKeys::follow(const Binding& device) {
  const Binding* known = bindings_.find(device.user, device.client);
  if (device.sealed_key.empty() || (known != nullptr && known->sealed_key == device.sealed_key)) return;
  if (const auto key = key_of(device); key && has_indexes_for(*key)) return install(*key, device);
  hops_.erase({device.user, device.client});
}

// No two starts that use a key may have the same range. In a cluster, a node that started before the key's
// did may use it too.
bool ClientKeys::has_indexes_for(const ClientKey& key) const {
  const std::uint64_t earlier = bindings_.in_cluster() ? IndexRange::server_ranges / 2 : 0;
  return start_ + earlier - key.start < IndexRange::server_ranges;
}

std::optional<ClientKey> ClientKeys::key_of(const Binding& device) const {
  return settings_.security ? open_stored_key(device, settings_.security->storage_key) : std::nullopt;
}

ClientKeys::Hop ClientKeys::new_hop() const {
  return std::make_shared<protection::Hop>(terms_, IndexRange::of_server(start_));
}

// The hop outlasts a change of key, so the device's dialogs and sessions go on under the new one.
void ClientKeys::install(const ClientKey& key, const Binding& device) {
  Hop& hop = hops_[{device.user, device.client}];
  if (!hop || hop->control()->is_spent()) hop = new_hop();
  hop->add(key.csk, key.user);
  hop->use(key.csk, key.xml);
  accepted_.note(key.csk, clock_.wall());
}

void ClientKeys::forget_gone_devices(const McpttId& user) {
  for (auto entry = hops_.lower_bound({user, {}}); entry != hops_.end() && entry->first.first == user;) {
    const Binding* device = bindings_.find(user, entry->first.second);
    entry = device == nullptr || device->sealed_key.empty() ? hops_.erase(entry) : std::next(entry);
  }
}

}  // namespace mcptt::server
