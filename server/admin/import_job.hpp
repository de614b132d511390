#pragma once

#include "server/admin/exchange.hpp"
#include "server/admin/import_stage.hpp"

namespace mcptt::server {

// One import, from its opening until memory has it all. It lives on the signalling loop, and answers the
// requests that it is given.
class ImportJob : public std::enable_shared_from_this<ImportJob> {
 public:
  ImportJob(Node& node, Log& log, bool dry_run, std::shared_ptr<ImportStage::Octets> all_held);

  const std::string& id() const { return id_; }
  // Nothing can stop it then.
  bool is_being_stored() const { return state_ == State::storing || state_ == State::applying; }
  http::Response status(unsigned code = 200) const;

  void add(Exchange& request);
  // `items` is how many the client has sent.
  void commit(const Exchange& request, std::size_t items);
  // Has its memory freed on another thread.
  void release();

  Timer idle;

 private:
  enum class State : std::uint8_t { open, storing, applying, done, failed };

  std::string obstacle_to_commit(std::size_t items) const;
  std::string counts_in_words() const;
  void on_stored(const Result<>& stored);
  void apply_slice();
  void finish(State state);

  Node& node_;
  Log& log_;
  std::string id_;
  bool dry_run_;
  std::shared_ptr<ImportStage> stage_;
  State state_ = State::open;
  ImportCounts counts_;
  std::size_t batches_in_hand_ = 0;
  std::size_t applied_ = 0;
  std::string cause_;
};

}  // namespace mcptt::server
