#pragma once

#include <string>

#include "db/store.hpp"

// All that a store holds, as one text file. docs/operations.md has the format.
namespace mcptt::db {

struct BackupCounts {
  std::size_t profiles = 0;
  std::size_t bindings = 0;
  std::size_t activations = 0;
  std::size_t call_records = 0;
  std::size_t audit_records = 0;
  std::uint64_t starts = 0;
};

// Whether it is a regular file that begins like a backup, be it of another version or damaged.
bool is_backup(const std::string& path);

// `path` appears only once it is whole and durable, for its owner alone. It replaces nothing but a backup.
Result<BackupCounts> export_backup(Store& store, const std::string& path);

// Reads the whole file, and finds every fault that importing would. An error is "PATH:LINE: cause".
Result<BackupCounts> check_backup(const std::string& path);
// `checked` is what check_backup() gave. It adds and replaces, in many transactions, and may be repeated.
Result<BackupCounts> import_backup(Store& store, const std::string& path, const BackupCounts& checked);

}  // namespace mcptt::db
