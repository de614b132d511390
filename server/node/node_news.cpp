// What the other nodes of a cluster have stored.
#include "server/node/node.hpp"
#include "server/participating/client_leg.hpp"

namespace mcptt::server {

void Node::on_news(db::News news) {
  if (news.nodes) members_.update(*news.nodes);
  if (news.service_configuration) {
    auto config = policy::parse_service_config(*news.service_configuration);
    if (config) {
      put(std::move(*config));
    } else {
      registry_.log.write(Severity::error,
                          LogLine("service_config_unreadable").add("reason", config.error().describe()));
    }
  }
  for (auto& profile : news.profiles) on_news_of(std::move(profile));
  for (auto& devices : news.devices) on_news_of(std::move(devices));
}

void Node::on_news_of(db::ProfileNews news) {
  const policy::Profile* known = directory_.profile(news.user);
  auto devices = before_their_profiles_.extract(news.user);
  if (!news.xml) {
    if (known == nullptr) return;
    // The user's own node deletes the bindings once more, in case it has stored one since.
    if (bindings_.is_served_elsewhere(news.user)) on_news_of(db::DeviceNews{news.user});
    return remove_user(news.user);
  }
  auto profile = policy::parse_profile(*news.xml);
  if (!profile) {
    return registry_.log.write(
        Severity::error,
        LogLine("profile_unreadable").add("user", news.user.str()).add("reason", profile.error().describe()));
  }
  if (known == nullptr || *known != *profile) put(std::move(*profile));
  designate(news.user, news.designated);
  if (devices) on_news_of(std::move(devices.mapped()));
}

void Node::on_news_of(db::DeviceNews news) {
  const McpttId user = news.user;
  // A node that catches up gets each thing in the order of its last change.
  if (directory_.profile(user) == nullptr) {
    before_their_profiles_.erase(user);
    if (!news.bindings.empty()) before_their_profiles_.emplace(user, std::move(news));
    return;
  }
  // A user who logs off does so here, so this is the operator's doing at another node.
  const bool expelled = news.bindings.empty() && !bindings_.of(user).empty();
  for (const auto& binding : news.bindings) keys_.follow(binding);
  // The aliases first, or else the end of a binding would have them withdrawn and written once more.
  aliases_.mirror(user, news.activations);
  bindings_.mirror(user, std::move(news.bindings));
  if (settings_.ims && bindings_.is_served_elsewhere(user)) sessions_.end_idle_of(user);
  if (expelled) log_off(user);
}

}  // namespace mcptt::server
