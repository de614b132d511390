#include "db/withheld_news.hpp"

namespace mcptt::db {

McpttId WithheldNews::subject_of(const Change& change) {
  return std::visit(
      []<class One>(const One& one) {
        if constexpr (std::is_same_v<One, PutBinding>) {
          return one.binding.user;
        } else if constexpr (requires { one.user; }) {
          return one.user;
        } else {
          return McpttId();
        }
      },
      change);
}

void WithheldNews::begin_write(const McpttId& user) {
  if (!user.empty()) ++by_user_[user].writes;
}

void WithheldNews::sift(News& news) {
  if (by_user_.empty()) return;
  for (auto& devices : std::exchange(news.devices, {})) {
    if (const auto entry = by_user_.find(devices.user); entry != by_user_.end()) {
      entry->second.latest = std::move(devices);
    } else {
      news.devices.push_back(std::move(devices));
    }
  }
}

void WithheldNews::end_write(const McpttId& user, News& news) {
  const auto entry = by_user_.find(user);
  if (entry == by_user_.end() || --entry->second.writes > 0) return;
  if (auto& latest = entry->second.latest) news.devices.push_back(std::move(*latest));
  by_user_.erase(entry);
}

}  // namespace mcptt::db
