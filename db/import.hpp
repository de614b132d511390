#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "db/records.hpp"
#include "stack/base/identity.hpp"

namespace mcptt::db {

// Tells one version of a document from another, within one process. Nothing for an absent one.
using Fingerprint = std::optional<std::size_t>;

inline Fingerprint fingerprint(std::string_view xml) { return std::hash<std::string_view>{}(xml); }

// Any number of documents, for one transaction.
struct Import {
  struct Document {
    McpttId user;  // nobody, for the service configuration
    std::string xml;
    Fingerprint replaces;     // if anything else is stored by then, the whole import fails
    std::string description;  // for the audit
  };

  std::vector<Document> documents;
  AuditEntry audit;                     // each document also gets a record, which names this one's subject
  std::atomic<std::size_t> stored = 0;  // so far
};

}  // namespace mcptt::db
