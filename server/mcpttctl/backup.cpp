#include "server/mcpttctl/backup.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "config/settings.hpp"
#include "db/backup.hpp"

namespace mcptt::ctl {
namespace {

Result<std::string> database_url(const Whereabouts& where) {
  if (!where.database.empty()) return where.database;
  if (where.config.empty())
    return fail("this works on the database: give --config, or --database with its URL");
  return config::load_settings(where.config).map([](const config::Settings& settings) {
    return settings.database.url;
  });
}

std::string in_words(const db::BackupCounts& counts) {
  const auto some = [](std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
  };
  return fmt::format("{}, {}, {}, {} and {}", some(counts.profiles, "user profile"),
                     some(counts.bindings, "binding"), some(counts.activations, "alias activation"),
                     some(counts.call_records, "call record"), some(counts.audit_records, "audit record"));
}

boost::json::object counts_as_json(const db::BackupCounts& counts) {
  return {{"profiles", counts.profiles},
          {"bindings", counts.bindings},
          {"activations", counts.activations},
          {"call_records", counts.call_records},
          {"audit_records", counts.audit_records}};
}

Result<> audit_import(db::Store& store, const std::string& path, const db::BackupCounts& counts) {
  const WallTime now = std::chrono::system_clock::now();
  const db::Change entry =
      db::AddAuditEntry{{.id = fmt::format("import-{}-{}", now.time_since_epoch() / 1us, getpid()),
                         .time = now,
                         .source = "mcpttctl",
                         .action = "backup_imported",
                         .subject = http::valid_utf8(path),
                         .detail = in_words(counts)}};
  return store.apply({&entry, 1});
}

}  // namespace

Result<Exit> export_database(const Invocation& given) {
  const auto store = database_url(given.where).and_then([](const std::string& url) {
    return db::open_store(url, db::Schema::leave);
  });
  if (!store) return fail(store);
  return db::export_backup(**store, given.arguments.front()).map([&](const db::BackupCounts& counts) {
    return report(given, fmt::format("Exported {}.", in_words(counts)), counts_as_json(counts));
  });
}

bool names_backup(const Invocation& given) {
  return !given.where.database.empty() || std::ranges::any_of(given.arguments, db::is_backup);
}

Result<Exit> import_database(const Invocation& given) {
  // Whoever asks for a rehearsal must not get the real thing.
  if (!given.options.empty())
    return misuse(fmt::format("{} is not for a backup", given.options.begin()->first));
  const auto& paths = given.arguments;
  if (paths.size() != 1) return fail("a backup is imported by itself, and --database takes nothing else");
  const std::string& path = paths.front();
  const auto url = database_url(given.where);
  if (!url) return fail(url);
  if (std::error_code unknown; std::filesystem::is_other(path, unknown))
    return fail(path + " is not a regular file; a backup is read twice, first to check it");
  const auto counts = db::check_backup(path);
  if (!counts) return fail(counts.error().message + "; nothing was imported");
  const auto store = db::open_store(*url);
  if (!store) return fail(store);

  // The audit record comes first, since an import that breaks off has changed something too.
  const auto imported = audit_import(**store, path, *counts).and_then([&] {
    return db::import_backup(**store, path, *counts);
  });
  if (!imported) return fail(imported.error().message + "; the import is incomplete, and may be repeated");
  auto facts = counts_as_json(*imported);
  const bool needs_restart = !(*store)->is_shared();
  facts["needs_restart"] = needs_restart;
  report(given, fmt::format("Imported {}.", in_words(*imported)), facts);
  if (needs_restart && !given.json)
    fmt::print("A server that is running on this database must be restarted.\n");
  return Exit::done;
}

}  // namespace mcptt::ctl
