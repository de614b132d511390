#pragma once

#include <map>

#include "stack/base/log.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::sip {

// Answers for as long as their TTL, and beyond it while DNS is down (RFC 8767).
class DnsCache {
 public:
  enum class State : std::uint8_t {
    settled,
    overdue,  // asked so long ago that whoever has another way should take it
    awaited,
  };
  struct Known {
    const DnsAnswer& answer;  // the last good one; valid until the loop goes on
    State state;
    bool was_answered = false;  // at some time; until then, a lack of records means nothing
  };

  // `on_change` is called from the loop when a question is answered, has failed or becomes overdue.
  DnsCache(Loop& loop, std::vector<Address> name_servers, Log* log, std::function<void()> on_change);

  // Asks when what is known has expired.
  Known find(const std::string& name, RecordType type);

 private:
  struct Entry {
    explicit Entry(Clock& clock) : timer(clock) {}
    DnsAnswer answer;
    std::optional<Instant> expiry;
    State state = State::settled;
    bool was_answered = false;
    bool asking = false;
    bool failing = false;
    Timer timer;  // until the question is overdue, or else until the entry is forgotten
  };
  using Table = std::map<std::pair<std::string, RecordType>, Entry>;

  void ask(Table::iterator place);
  void take(Table::iterator place, Result<DnsAnswer> answer);

  Loop& loop_;
  std::vector<Address> name_servers_;
  Log* log_;
  std::function<void()> on_change_;
  Table table_;
  std::unique_ptr<Resolver> resolver_;  // opened for the first name
};

}  // namespace mcptt::sip
