#pragma once

#include "server/mcpttctl/import_report.hpp"
#include "server/mcpttctl/progress_bar.hpp"

namespace mcptt::ctl {

// One import at the server. Its answers go to the report, and it is deleted there with this object.
class ImportUpload {
 public:
  ImportUpload(AdminClient& server, ImportReport& report) : server_(server), report_(report) {}
  ImportUpload(const ImportUpload&) = delete;
  ImportUpload& operator=(const ImportUpload&) = delete;
  ~ImportUpload();

  Result<> open(bool dry_run);
  const std::string& domain() const { return domain_; }

  // Items go in batches, and flush() sends the last.
  Result<> add(ImportPlace place, boost::json::object item);
  Result<> flush();
  // Returns once calls obey it.
  Result<> commit(ProgressBar& progress);

 private:
  Result<boost::json::object> post(const std::string& path, std::string body);

  AdminClient& server_;
  ImportReport& report_;
  std::string path_;
  std::string domain_;
  std::string batch_;  // the elements of a JSON array
  std::vector<ImportPlace> places_;
  std::size_t sent_ = 0;
};

}  // namespace mcptt::ctl
