#pragma once

#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/flow.hpp"
#include "tests/simulation/seeded_random.hpp"

namespace mcptt::test {

struct Packet {
  Instant time;  // of sending
  Protocol protocol = Protocol::udp;
  Address from;
  Address to;
  std::string bytes;
  bool lost = false;      // by chance, to the filter or in a black hole
  std::uint8_t dscp = 0;  // of a datagram
};

struct Conditions {
  Duration delay{};              // one way
  Duration jitter{};             // up to this much more; it reorders datagrams, never a stream
  double loss = 0;               // of datagrams, from 0 to 1
  double duplication = 0;        // likewise
  std::size_t segment_size = 0;  // TCP delivers at most this many octets at a time; 0 for no limit
};

// What lies between the simulated sockets: time, the order of events, and each packet's fate. Tests reach it
// through Network.
class Wire {
 public:
  using Task = std::function<void()>;
  using Filter = std::function<bool(const Packet&)>;

  explicit Wire(std::uint64_t seed);

  Clock& clock() { return clock_; }
  Random& random() { return random_; }
  void advance(Duration duration);
  // From any thread.
  void post(Task task);

  const Conditions& conditions() const { return conditions_; }
  void set_conditions(const Conditions& conditions) { conditions_ = conditions; }
  void drop_if(Filter filter) { filter_ = std::move(filter); }
  void black_hole(const Address& address) { black_holes_.insert(address); }
  void restore(const Address& address);

  // When something sent now would arrive.
  Instant arrival();
  // Runs `deliver` for each copy that arrives.
  void carry_datagram(const Address& from, const Address& to, std::string_view bytes, std::uint8_t dscp,
                      const Task& deliver);
  // Runs `deliver` at `time`, or later when a black hole is in the way.
  void carry_reliably(const Address& from, const Address& to, Instant time, Task deliver);

  void record_stream(const Address& from, const Address& to, std::string_view bytes);
  const std::vector<Packet>& packets() const { return packets_; }
  void forget_packets() { packets_.clear(); }

 private:
  bool swallows(const Address& address) const;
  Task take_due();

  Clock clock_;
  SeededRandom random_;
  Conditions conditions_;
  Filter filter_;
  std::set<Address> black_holes_;
  std::vector<Packet> packets_;
  std::vector<Task> held_;
  std::multimap<Instant, Task> in_flight_;
  std::mutex posted_mutex_;
  std::deque<Task> posted_;  // last, so that a socket which a task owns can still use the rest as it closes
};

}  // namespace mcptt::test
