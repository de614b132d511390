#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "db/records.hpp"

// What administration may ask of the store's large tables. An empty filter lets everything through.
namespace mcptt::db {

// A search goes through a table in short steps, so it never holds a snapshot or keeps silent for long. When
// its time is up it gives what it has, which may be nothing, and the place at which to go on.
struct SearchLimits {
  std::size_t most = 100;   // results
  Duration time = 2s;       // after which no further step begins
  std::size_t step = 5000;  // rows
};

struct ProfileQuery {
  std::string text;  // a part of the ID, in any case
  std::string after;
  SearchLimits limits;
};

// Of a record in the order of time.
struct RecordPlace {
  std::int64_t microseconds = INT64_MAX;
  std::int64_t number = INT64_MAX;

  auto operator<=>(const RecordPlace&) const = default;
};

// A call's time is that of its end.
struct RecordRange {
  std::optional<WallTime> since;
  std::optional<WallTime> until;  // excluded
  RecordPlace after;
  SearchLimits limits;
};

struct CallQuery {
  RecordRange range;
  std::string user;  // on either side
  std::string caller;
  std::string callee;
  std::string call_id;
  std::string outcome;
  int warning = 0;
  bool only_failed = false;  // neither answered, redirected nor cancelled
};

struct AuditQuery {
  RecordRange range;
  std::string subject;
  std::string action;
};

template <class Entry>
struct RecordPage {
  std::vector<Entry> entries;
  std::optional<RecordPlace> next;
};

}  // namespace mcptt::db
