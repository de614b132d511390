#include "server/admin/imports.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/json/parse.hpp>

#include "server/admin/import_job.hpp"

namespace mcptt::server {
namespace {

constexpr std::size_t most_imports = 64;
constexpr Duration import_idle_limit = 300s;

// The one member that a body may have; null when it has none.
Result<boost::json::value> sole_member(std::string_view body, std::string_view name) {
  boost::json::error_code error;
  const auto document = boost::json::parse(body.empty() ? "{}" : body, error);
  const auto* object = document.if_object();
  if (object == nullptr || object->size() > object->count(name))
    return fail(fmt::format("the body must be a JSON object with no other member than {}", name));
  return object->empty() ? boost::json::value() : object->at(name);
}

// On the signalling loop.
class ImportTable {
 public:
  void open(Exchange& request) {
    const auto dry_run = sole_member(request.body, "dry_run");
    if (!dry_run || !(dry_run->is_bool() || dry_run->is_null())) {
      return request.respond(
          http::problem(400, dry_run ? "dry_run must be true or false" : dry_run.error().message, "dry_run"));
    }
    if (jobs_.size() >= most_imports)
      return request.respond(
          http::problem(429, fmt::format("{} imports are open; delete one", most_imports)));
    const auto job = std::make_shared<ImportJob>(request.node, request.log, *dry_run == true, held_);
    jobs_.emplace(job->id(), job);
    keep_alive(*job);
    request.respond(job->status(201));
  }

  void show(Exchange& request) {
    if (const auto* job = find(request)) request.respond(job->status());
  }

  void add(Exchange& request) {
    if (auto* job = find(request)) job->add(request);
  }

  void commit(Exchange& request) {
    auto* job = find(request);
    if (job == nullptr) return;
    const auto items = sole_member(request.body, "items");
    if (!items || !items->is_int64() || items->get_int64() < 0)
      return request.respond(
          http::problem(400, R"(the body must be {"items": how many were sent})", "items"));
    if (std::ranges::any_of(jobs_, [](const auto& one) { return one.second->is_being_stored(); }))
      return request.respond(http::problem(409, "an import is being stored; try again when it has ended"));
    job->commit(request, static_cast<std::size_t>(items->get_int64()));
  }

  void discard(Exchange& request) {
    auto* job = find(request);
    if (job == nullptr) return;
    if (job->is_being_stored()) return request.respond(http::problem(409, "the import is being stored"));
    drop(*job);
    request.respond({.status = 204});
  }

 private:
  // When null, the request has been answered.
  ImportJob* find(const Exchange& request) {
    const auto found = jobs_.find(request.item);
    if (found == jobs_.end()) {
      request.respond(http::problem(404, "there is no such import; a restart or five idle minutes end one"));
      return nullptr;
    }
    keep_alive(*found->second);
    return found->second.get();
  }

  void keep_alive(ImportJob& job) {
    job.idle.start(import_idle_limit, [this, &job] { job.is_being_stored() ? keep_alive(job) : drop(job); });
  }

  void drop(ImportJob& job) {
    job.release();
    jobs_.erase(jobs_.find(job.id()));
  }

  std::map<std::string, std::shared_ptr<ImportJob>> jobs_;
  std::shared_ptr<ImportStage::Octets> held_ = std::make_shared<ImportStage::Octets>(0);
};

}  // namespace

AdminRoutes import_routes() {
  const auto to = [table = std::make_shared<ImportTable>()](void (ImportTable::*serve)(Exchange&)) {
    return [table, serve](Exchange exchange) {
      on_signalling_loop(std::move(exchange),
                         [table, serve](Exchange& request) { ((*table).*serve)(request); });
    };
  };
  return {{"POST", "/api/v1/imports", to(&ImportTable::open), ""},
          {"GET", "/api/v1/imports/{id}", to(&ImportTable::show), ""},
          {"DELETE", "/api/v1/imports/{id}", to(&ImportTable::discard), ""},
          {"POST", "/api/v1/imports/{id}/items", to(&ImportTable::add), ""},
          {"POST", "/api/v1/imports/{id}/commit", to(&ImportTable::commit), ""}};
}

}  // namespace mcptt::server
