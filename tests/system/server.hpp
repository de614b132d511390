#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "db/inline_store.hpp"
#include "server/node/node.hpp"
#include "tests/simulation/network.hpp"
#include "tests/system/documents.hpp"
#include "tests/system/shared_store.hpp"

namespace mcptt::test {

inline const std::string psi = "sip:mcptt-pf@mcptt.example.org";

Address address(std::string_view text);

class CapturedLog final : public Log {
 public:
  // Each line also goes to `whole`.
  explicit CapturedLog(CapturedLog* whole = nullptr) : whole_(whole) {}

  void write(Severity severity, const LogLine& line) override;
  // The lines that hold `text`.
  std::vector<std::string> with(std::string_view text) const;

 private:
  CapturedLog* whole_;
  std::vector<std::string> lines_;
};

// The real server on the simulated network, with a SQLite store that outlives restarts. It listens on
// 192.0.2.1:5060 and [2001:db8::1]:5060, by UDP and TCP. The second node of a layout has 2 in place of 1.
class Server {
 public:
  explicit Server(Network& network, Layout layout = usual_layout());

  // As they will be at the next start(). A second node's are made from them, and then given to
  // `adjust_second`.
  config::Settings settings;
  std::function<void(config::Settings&)> adjust_second;
  keys::KeySource key_source;  // for [security]; see Kms
  // For [ims]: trusts 192.0.2.128/25, with a next hop of 192.0.2.200:5060 by UDP.
  void put_behind_core();

  // Also restarts, as after a crash: the peers are told nothing but that their connections closed. `store`
  // replaces the first node's inline one.
  void start(db::AsyncStore* store = nullptr);
  void stop();
  void stop_second();
  void start_second();
  // Of the first or second node of a cluster.
  SharedStore& shared_store(std::size_t site) { return *sites_.at(site).shared; }

  void provision(const ProfileDocument& profile);
  void configure_service(std::string_view on_network);
  std::string always_configured;  // added to `on_network`
  std::string token_for(std::string_view name, Duration valid_for = 24h) const;

  Layout layout() const { return layout_; }
  // The first node, which serves Alice.
  server::Node& node() { return *sites_.front().node; }
  server::Node& node_of(std::string_view name) { return *sites_[site_of(name)].node; }
  Address address_of(std::string_view name, Family family = Family::v4) const;
  // The one that controls that user's calls.
  server::Node& controller(std::string_view name = "alice") {
    return *sites_[layout_ == Layout::roles ? 1 : site_of(name)].node;
  }
  std::vector<server::Node*> running_nodes();
  // Over all nodes.
  std::size_t controlled_calls();
  std::size_t sessions();
  std::uint64_t dropped(server::DropReason reason);
  // Of all nodes.
  CapturedLog& log() { return log_; }
  // The log line of the call that ended last, from each role on each node; empty when none has.
  std::string last_call() const;

 private:
  struct Site {
    Site(Network& network, CapturedLog& whole_log);
    Loop& loop;
    Loop& media_worker;
    CapturedLog log;
    std::unique_ptr<db::Store> store;
    db::InlineStore inline_store;
    std::optional<SharedStore> shared;  // in a cluster, in its place
    std::unique_ptr<server::Node> node;
  };

  db::Store& store_of(Site& site) { return *(site.shared ? sites_.front() : site).store; }
  std::size_t site_of(std::string_view name) const;
  config::Settings settings_of(std::size_t site) const;
  void start(Site& site, const config::Settings& chosen, db::AsyncStore* store);
  void stop_from(std::size_t first);

  Network& network_;
  Layout layout_;
  CapturedLog log_;
  std::vector<SharedStore*> views_;
  std::deque<Site> sites_;
};

// A server at that address, reached by UDP.
config::Settings::Peer peer_at(const std::string& host, std::string_view domain);

}  // namespace mcptt::test
