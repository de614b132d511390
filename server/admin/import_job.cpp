#include "server/admin/import_job.hpp"

#include <fmt/core.h>

#include "server/admin/audit.hpp"
#include "server/admin/json.hpp"

namespace mcptt::server {
namespace {

// Signalling gets its turn after each slice.
constexpr std::size_t profiles_per_slice = 200;

}  // namespace

ImportJob::ImportJob(Node& node, Log& log, bool dry_run, std::shared_ptr<ImportStage::Octets> all_held)
    : idle(node.loop().clock()),
      node_(node),
      log_(log),
      id_(node.loop().random().uuid()),
      dry_run_(dry_run),
      stage_(std::make_shared<ImportStage>(dry_run, std::move(all_held))) {}

http::Response ImportJob::status(unsigned code) const {
  using enum ImportItem::Outcome;
  constexpr std::array<std::string_view, 5> states{"open", "storing", "applying", "done", "failed"};
  auto response =
      json_response({{"id", id_},
                     {"state", states.at(static_cast<std::size_t>(state_))},
                     {"dry_run", dry_run_},
                     {"domain", node_.settings().domain},
                     {"items", counts_.items},
                     {"new", counts_[created]},
                     {"changed", counts_[changed]},
                     {"unchanged", counts_[unchanged]},
                     {"refused", counts_[refused]},
                     {"stored", state_ == State::failed ? 0 : stage_->import.stored.load()},
                     {"applied", applied_},
                     {"cause", cause_.empty() ? boost::json::value() : boost::json::value(cause_)}});
  response.status = code;
  return response;
}

void ImportJob::add(Exchange& request) {
  if (state_ != State::open) return request.respond(http::problem(409, "the import has been committed"));
  ++batches_in_hand_;
  const auto answer = [self = weak_from_this(), respond = request.respond](
                          http::Response response, const std::optional<ImportCounts>& counts) {
    if (const auto job = self.lock()) {
      --job->batches_in_hand_;
      job->counts_ = counts.value_or(job->counts_);
    }
    respond(std::move(response));
  };
  node_.store().aside(
      db::Aside::bulk,
      [stage = stage_, body = std::move(request.body), answer, &loop = node_.loop(),
       most = node_.settings().admin.import_megabytes << 20U](const Result<db::Store*>& store) {
        auto response = store ? stage->add(body, **store, most)
                              : http::problem(503, "the store cannot be read: " + store.error().message);
        const auto counts = store ? std::optional(stage->counts()) : std::nullopt;
        loop.post([answer, response = std::move(response), counts]() mutable {
          answer(std::move(response), counts);
        });
      });
}

std::string ImportJob::obstacle_to_commit(std::size_t items) const {
  if (state_ != State::open) return "the import has been committed";
  if (dry_run_) return "a dry run cannot be committed";
  if (batches_in_hand_ > 0) return "a batch of items has not been answered yet";
  if (items != counts_.items) return fmt::format("the import has {} items, not {}", counts_.items, items);
  const auto refused = counts_[ImportItem::Outcome::refused];
  return refused == 0 ? "" : fmt::format("{} of its items were refused", refused);
}

std::string ImportJob::counts_in_words() const {
  using enum ImportItem::Outcome;
  return fmt::format("new={} changed={} unchanged={}", counts_[created], counts_[changed],
                     counts_[unchanged]);
}

void ImportJob::commit(const Exchange& request, std::size_t items) {
  if (const auto obstacle = obstacle_to_commit(items); !obstacle.empty())
    return request.respond(http::problem(409, obstacle));
  state_ = State::storing;
  stage_->import.audit = audit_entry(request, {"import_stored", counts_in_words(), id_});
  request.respond(status(202));
  node_.store().begin_import([self = weak_from_this(), stage = stage_,
                              &loop = node_.loop()](const Result<db::Store*>& store) {
    auto stored = store ? stage->store_in(**store) : fail(store);
    // The connection may have broken while the database was committing.
    const bool in_doubt = !stored && store && (*store)->is_shared() && (*store)->failed_for_now();
    if (!stored) {
      stored.error().message += in_doubt ? "; all of the import is stored or none, and it is safe to repeat"
                                         : "; nothing was imported";
    }
    loop.post([self, stored = std::move(stored)] {
      if (const auto job = self.lock()) job->on_stored(stored);
    });
  });
}

void ImportJob::on_stored(const Result<>& stored) {
  if (!stored) {
    cause_ = http::valid_utf8(stored.error().message);
    log_.write(Severity::error, LogLine("import_failed").add("import", id_).add("reason", cause_));
    return finish(State::failed);
  }
  state_ = State::applying;
  log_.write(Severity::info, LogLine("import_stored").add("import", id_).add("counts", counts_in_words()));
  // Only as news does it come in the right order with what other nodes have stored since.
  if (node_.store().is_shared()) {
    return node_.store().catch_up([self = weak_from_this()] {
      if (const auto job = self.lock()) job->finish(State::done);
    });
  }
  if (stage_->service_config) node_.put(std::move(*stage_->service_config));
  apply_slice();
}

void ImportJob::apply_slice() {
  auto& profiles = stage_->profiles;
  for (std::size_t count = 0; count < profiles_per_slice && !profiles.empty(); ++count, ++applied_) {
    node_.put(std::move(profiles.front()));
    profiles.pop_front();
  }
  if (profiles.empty()) return finish(State::done);
  node_.loop().post([self = weak_from_this()] {
    if (const auto job = self.lock()) job->apply_slice();
  });
}

void ImportJob::finish(State state) {
  state_ = state;
  if (state == State::done) applied_ = stage_->import.stored;
  node_.store().end_import();
  release();
}

// Without a store, the work may be out of turn with a batch. The stage's destructor then frees it.
void ImportJob::release() {
  node_.store().aside(db::Aside::bulk, [stage = stage_](const Result<db::Store*>& store) {
    if (store) stage->clear();
  });
}

}  // namespace mcptt::server
