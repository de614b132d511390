#include <fmt/core.h>

#include "server/mcpttctl/backup.hpp"
#include "server/mcpttctl/export_users.hpp"
#include "server/mcpttctl/guarded_document.hpp"
#include "server/mcpttctl/import.hpp"

namespace mcptt::ctl {
namespace {

Result<Exit> import_files(AdminClient& server, const Invocation& given) {
  const ImportOptions options{given.has("--dry-run"), given.value("--encoding"), given.json};
  return import_documents(server, given.arguments, options).map([] { return Exit::done; });
}

Result<Exit> export_sheet(AdminClient& server, const Invocation& given) {
  const std::string& path = given.arguments.front();
  return export_users(server, path).map([&](std::size_t users) {
    if (path == "-") return Exit::done;
    return report(given, fmt::format("Exported {} user{}.", users, users == 1 ? "" : "s"),
                  {{"users", users}});
  });
}

Result<Exit> show_or_replace_service_config(AdminClient& server, const Invocation& given) {
  return show_or_replace(server, given, "service-config", "application/vnd.3gpp.mcptt-service-config+xml");
}

}  // namespace

Subcommands document_commands() {
  return {
      {.name = "import",
       .arguments = "FILE|DIR...",
       .summary = "Store users from CSV, profiles and the service configuration from XML, or a backup",
       .details =
           "All is stored, or nothing. A CSV file has the column user, and any others that export-users\n"
           "writes. An empty cell changes nothing, and - clears a value. A folder is searched for .xml "
           "files.\n"
           "A backup goes straight into the database, and needs no running server.",
       .examples = {"--dry-run users.csv", "users/ service-config.xml", "site.backup"},
       .options = {{"--dry-run", "", "Show what would change, and store nothing"},
                   {"--encoding", "NAME", "The code page of CSV files, such as windows-1252"}},
       .run = import_files,
       .run_without_server = import_database,
       .needs_no_server = names_backup},
      {.name = "export-users",
       .arguments = "FILE",
       .summary = "Write every user to a CSV file that import reads",
       .details = "With - as the file, it is printed.",
       .examples = {"users.csv"},
       .run = export_sheet},
      {.name = "export",
       .arguments = "FILE",
       .summary = "Write all that the database holds to a backup file",
       .details = "It works on the database of --config or --database, with or without a running server.",
       .examples = {"site.backup"},
       .run_without_server = export_database},
      {.name = "service-config",
       .summary = "Print the service configuration, or replace it",
       .details = "It is XML. With --json, that is the member xml, beside etag.",
       .examples = {"> service.xml", "--put service.xml --if-match \"$etag\""},
       .options = {put_option, etag_option, if_match_option},
       .run = show_or_replace_service_config},
  };
}

}  // namespace mcptt::ctl
