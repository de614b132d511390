#pragma once

#include <map>
#include <set>

#include "stack/sip/client_transactions.hpp"
#include "stack/sip/hop_locator.hpp"

namespace mcptt::sip {

// Which next hops are up, from what became of requests and of OPTIONS (RFC 3261 11). It probes the watched
// hops where there is a choice among them, and any other hop only while that is down.
class HopMonitor {
 public:
  struct Settings {
    std::vector<NextHops> watched;
    Duration probe_interval = 10s;
    std::vector<Address> name_servers;  // empty: the machine's
    Log* log = nullptr;
  };

  // How long a hop may be silent. It leaves a second for UDP after a connection that was swallowed.
  static constexpr Duration patience = 5s;

  HopMonitor(Loop& loop, const Settings& settings, const std::string& agent, Transport& transport,
             ClientTransactions& clients, HopLocator& locator);

  // Looks at what the watched names now stand for.
  void survey();
  // Until it is known to be down.
  bool is_up(const Candidate& candidate) const;
  bool answered_since(const Candidate& candidate, Instant time) const;
  // Now, unless a probe is under way.
  void probe(const Candidate& candidate);
  void note_answer(const Candidate& candidate);
  // `response` is a 503, or a transaction's own failure.
  void note_failure(const Candidate& candidate, const Message& response);

  // Each hop that is being probed, and whether it is up.
  std::vector<std::pair<std::string, bool>> states() const;
  std::size_t probes_under_way() const;

 private:
  struct Health {
    explicit Health(Clock& clock) : timer(clock) {}
    bool up = true;
    bool watched = false;
    Instant last_wanted;
    std::optional<Instant> last_answer;
    std::string probe;  // its branch, while one is under way
    Timer timer;
  };
  using Table = std::map<Candidate, Health>;

  void note_unresolved(std::set<std::string> names);
  Table::iterator enter(const Candidate& candidate);
  void send_probe(Table::iterator hop);
  void set_up(Table::iterator hop);
  void set_down(Table::iterator hop, const Message& response);
  void rest(Table::iterator hop, Duration pause);

  Loop& loop_;
  const Settings& settings_;
  const std::string& agent_;
  Transport& transport_;
  ClientTransactions& clients_;
  HopLocator& locator_;
  Table table_;
  std::set<std::string> unresolved_;  // the watched names that DNS says have no address
  Timer next_survey_;
};

// RFC 3263 4.3. A 408 that the hop itself sent tells of someone further on.
inline bool shows_failed_hop(const Message& response) {
  return response.status == 503 || (response.status == 408 && !response.via);
}

}  // namespace mcptt::sip
