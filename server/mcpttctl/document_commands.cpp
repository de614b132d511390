#include "server/mcpttctl/backup.hpp"
#include "server/mcpttctl/guarded_document.hpp"
#include "server/mcpttctl/import.hpp"

namespace mcptt::ctl {
namespace {

Result<Exit> import_files(AdminClient& server, const Invocation& given) {
  return import_documents(server, given.arguments).map([] { return Exit::done; });
}

Result<Exit> show_or_replace_service_config(AdminClient& server, const Invocation& given) {
  return show_or_replace(server, given, "service-config", "application/vnd.3gpp.mcptt-service-config+xml");
}

}  // namespace

Subcommands document_commands() {
  return {
      {.name = "import",
       .arguments = "FILE|DIR...",
       .summary = "Store user profiles and the service configuration, or a backup",
       .details = "Every file is checked first, and nothing is stored if one is bad. A backup goes straight "
                  "into the\n"
                  "database, and needs no running server.",
       .examples = {"users/ service-config.xml", "site.backup"},
       .run = import_files,
       .run_without_server = import_database,
       .needs_no_server = names_backup},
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
