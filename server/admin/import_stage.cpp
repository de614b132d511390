#include "server/admin/import_stage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/json/parse.hpp>

#include "server/admin/audit.hpp"
#include "server/admin/json.hpp"

namespace mcptt::server {
namespace {

constexpr std::size_t most_items_in_batch = 1000;

bool is_to_be_stored(const ImportItem& item) {
  return item.outcome() == ImportItem::Outcome::created || item.outcome() == ImportItem::Outcome::changed;
}

}  // namespace

http::Response ImportStage::add(std::string_view body, db::Store& store, std::size_t most_held) {
  boost::json::error_code error;
  const auto batch = boost::json::parse(body, error);
  const auto* given = batch.is_object() ? batch.get_object().if_contains("items") : nullptr;
  if (given == nullptr || !given->is_array())
    return http::problem(400, R"(the body must be {"items": [...]}, in UTF-8)", "items");
  if (given->get_array().size() > most_items_in_batch)
    return http::problem(413, fmt::format("a batch holds at most {} items", most_items_in_batch), "items");

  std::vector<ImportItem> items(given->get_array().begin(), given->get_array().end());
  if (const auto read = compare(items, store); !read)
    return http::problem(503, "the store cannot be read: " + read.error().message);

  std::size_t octets = 0;
  for (const auto& item : items) {
    octets += sizeof(policy::Profile) + item.source().size();
    if (!dry_run_ && is_to_be_stored(item)) octets += item.document.xml.size();
  }
  if (*all_held_ + octets > most_held) {
    return http::problem(413,
                         fmt::format("unfinished imports may hold {} MiB together; import fewer users at a "
                                     "time, or raise admin.import_megabytes",
                                     most_held >> 20U));
  }
  *all_held_ += octets;
  held_ += octets;

  boost::json::array reports;
  reports.reserve(items.size());
  for (auto& item : items) {
    keep(item);
    reports.push_back(std::move(item).report());
  }
  return json_response({{"items", std::move(reports)}});
}

Result<> ImportStage::compare(std::vector<ImportItem>& items, db::Store& store) const {
  std::vector<McpttId> users;
  users.reserve(items.size());
  for (const auto& item : items) users.push_back(item.document.user);
  std::unordered_map<McpttId, std::optional<std::string>> stored;
  auto read = store.profiles(users, [&](const McpttId& user, std::string_view xml) { stored[user] = xml; });
  if (read && std::ranges::any_of(users, &McpttId::empty))
    read = store.service_configuration().map([&](auto xml) { stored[McpttId()] = std::move(xml); });
  for (auto& item : items) {
    if (read && item.outcome() != ImportItem::Outcome::refused)
      item.compare_with(stored[item.document.user], dry_run_);
  }
  return read;
}

void ImportStage::keep(ImportItem& item) {
  const McpttId& user = item.document.user;
  // A refused patch counts too, so that a repeat of its user is told in the same run.
  if (!user.empty() || item.service_config) {
    if (const auto [first, is_first] = sources_.try_emplace(user, item.source()); !is_first) {
      item.refuse(fmt::format("this is {}, and so is {}",
                              user.empty() ? "a service configuration" : "a profile of " + user.str(),
                              first->second));
    }
  }
  ++counts_.items;
  ++counts_[item.outcome()];
  if (dry_run_ || !is_to_be_stored(item)) return;
  item.document.xml.shrink_to_fit();
  auto description = describe_document(item.document.xml);
  import.documents.push_back(
      {user, std::move(item.document.xml), item.document.replaces, std::move(description)});
  if (item.profile) profiles.push_back(std::move(*item.profile));
  if (item.service_config) service_config = std::move(item.service_config);
}

// In the order of the index, and with the service configuration before the profiles that name its aliases.
Result<> ImportStage::store_in(db::Store& store) {
  std::ranges::sort(import.documents, {}, &db::Import::Document::user);
  return store.import(import);
}

void ImportStage::clear() {
  import.documents = decltype(import.documents)();
  profiles = decltype(profiles)();
  sources_ = decltype(sources_)();
  *all_held_ -= std::exchange(held_, 0);
}

}  // namespace mcptt::server
