#pragma once

#include <memory>
#include <string>
#include <vector>

#include "db/inline_store.hpp"
#include "server/node/node.hpp"
#include "tests/simulation/network.hpp"
#include "tests/system/documents.hpp"

namespace mcptt::test {

inline const std::string psi = "sip:mcptt-pf@mcptt.example.org";

Address address(std::string_view text);

class CapturedLog final : public Log {
 public:
  void write(Severity /*severity*/, const LogLine& line) override { lines_.push_back(line.text()); }
  // The lines that hold `text`.
  std::vector<std::string> with(std::string_view text) const;

 private:
  std::vector<std::string> lines_;
};

// The real server on the simulated network, with a SQLite store that outlives restarts. It listens on
// 192.0.2.1:5060 and [2001:db8::1]:5060, by UDP and TCP.
class Server {
 public:
  explicit Server(Network& network);

  // As they will be at the next start().
  config::Settings settings;
  keys::KeySource key_source;  // for [security]; see Kms
  // For [ims]: trusts 192.0.2.128/25, with a next hop of 192.0.2.200:5060 by UDP.
  void put_behind_core();

  // Also restarts, as after a crash: the peers are told nothing but that their connections closed. `store`
  // replaces the inline one.
  void start(db::AsyncStore* store = nullptr);
  void stop();

  void provision(const ProfileDocument& profile);
  void configure_service(std::string_view on_network);
  std::string always_configured;  // added to `on_network`
  std::string token_for(std::string_view name, Duration valid_for = 24h) const;

  server::Node& node() { return *node_; }
  CapturedLog& log() { return log_; }
  // The log line of the call that ended last; empty when none has.
  std::string last_call() const;

 private:
  Network& network_;
  Loop& loop_;
  Loop& media_worker_;
  CapturedLog log_;
  std::unique_ptr<db::Store> store_;
  db::InlineStore inline_store_;
  std::unique_ptr<server::Node> node_;
};

}  // namespace mcptt::test
