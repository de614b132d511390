#include "server/mcpttctl/import.hpp"

#include "server/mcpttctl/import_files.hpp"
#include "server/mcpttctl/import_upload.hpp"
#include "server/mcpttctl/user_sheet.hpp"
#include "stack/base/file.hpp"
#include "stack/security/base64.hpp"

namespace mcptt::ctl {
namespace {

class FileImport {
 public:
  FileImport(AdminClient& server, std::span<const std::string> files, const ImportOptions& options,
             ImportReport& report)
      : files_(files), options_(options), report_(report), upload_(server, report) {}

  // What is wrong with the files goes to the report, and is no error here.
  Result<> run() {
    auto sent = upload_.open(options_.dry_run);
    for (std::size_t file = 0; sent && file < files_.size(); ++file) sent = send_file(file);
    if (sent) sent = upload_.flush();
    if (!sent) sent.error().message += "; nothing was imported";
    return !sent || options_.dry_run || report_.has_faults() ? sent : upload_.commit(progress_);
  }

 private:
  Result<> send_file(std::size_t file) {
    show_progress(file, 0);
    const auto bytes = read_file(files_[file]);
    if (!bytes) {
      report_.add_fault({file}, bytes.error().message);
      return {};
    }
    if (!holds_xml(files_[file], *bytes)) return send_sheet(file, *bytes);
    // A document is stored octet for octet, and JSON carries only UTF-8.
    if (http::valid_utf8(*bytes) == *bytes) return upload_.add({file}, {{"xml", *bytes}});
    return upload_.add({file}, {{"xml_base64", security::base64_encode(*bytes)}});
  }

  Result<> send_sheet(std::size_t file, std::string_view bytes) {
    Result<> sent;
    const auto send_row = [&](UserRow row) {
      show_progress(file, row.share);
      sent = upload_.add({file, row.line}, {{"user", row.user}, {"patch", std::move(row.patch)}});
      return sent.has_value();
    };
    const auto note_fault = [&](Error fault) {
      report_.add_fault({file, fault.line}, std::move(fault.message));
    };
    read_user_sheet(bytes, options_.encoding, upload_.domain(), {send_row, note_fault});
    return sent;
  }

  void show_progress(std::size_t file, double share) {
    progress_.show("Checking", (static_cast<double>(file) + share) / static_cast<double>(files_.size()));
  }

  std::span<const std::string> files_;
  const ImportOptions& options_;
  ImportReport& report_;
  ImportUpload upload_;
  ProgressBar progress_;
};

}  // namespace

Result<> import_documents(AdminClient& server, std::span<const std::string> paths,
                          const ImportOptions& options) {
  const auto files = find_import_files(paths);
  if (!files) return fail(files);
  ImportReport report(*files, options);
  const auto ended = FileImport(server, *files, options, report).run();
  return ended.and_then([&] { return report.print(); });
}

}  // namespace mcptt::ctl
