#pragma once

#include <array>
#include <deque>
#include <memory>
#include <unordered_map>

#include "db/store.hpp"
#include "server/admin/import_item.hpp"
#include "stack/http/message.hpp"

namespace mcptt::server {

struct ImportCounts {
  std::size_t& operator[](ImportItem::Outcome outcome) {
    return by_outcome.at(static_cast<std::size_t>(outcome));
  }
  std::size_t operator[](ImportItem::Outcome outcome) const {
    return by_outcome.at(static_cast<std::size_t>(outcome));
  }

  std::size_t items = 0;
  std::array<std::size_t, 4> by_outcome{};
};

// What an import has been given so far. Its work is slow, and so is done away from the signalling loop, by
// one thread at a time.
class ImportStage {
 public:
  using Octets = std::atomic<std::size_t>;

  // `all_held` counts for every import. A dry run keeps no documents, and lists each one's changes.
  ImportStage(bool dry_run, std::shared_ptr<Octets> all_held)
      : dry_run_(dry_run), all_held_(std::move(all_held)) {}
  ImportStage(const ImportStage&) = delete;
  ImportStage& operator=(const ImportStage&) = delete;
  ~ImportStage() { *all_held_ -= held_; }

  // Takes the body of POST /imports/{id}/items, and answers it. Unless that is with 200, it has taken
  // nothing.
  http::Response add(std::string_view body, db::Store& store, std::size_t most_held);
  const ImportCounts& counts() const { return counts_; }
  Result<> store_in(db::Store& store);
  // Frees what it holds.
  void clear();

  db::Import import;
  // The same documents, as memory needs them.
  std::deque<policy::Profile> profiles;
  std::optional<policy::ServiceConfig> service_config;

 private:
  Result<> compare(std::vector<ImportItem>& items, db::Store& store) const;
  void keep(ImportItem& item);

  bool dry_run_;
  std::shared_ptr<Octets> all_held_;
  std::size_t held_ = 0;
  ImportCounts counts_;
  std::unordered_map<McpttId, std::string> sources_;
};

}  // namespace mcptt::server
