#pragma once

#include <functional>

#include "tests/files/postgres.hpp"
#include "tests/programs/core_site.hpp"

namespace mcptt::test {

// Two real nodes on a PostgreSQL of their own, behind Kamailio's dispatcher.
class ClusterSite : public CoreSite {
 protected:
  struct Node {
    std::string name;
    std::string host;
    Running process;
  };

  // With the sample users. `more` holds further settings of both nodes.
  void open_cluster(const std::string& more = {}, const Arguments& defines = {});
  void start_node(Node& node);
  static void kill(Node& node);
  // Starts it again, and waits until the core and the other node use it.
  void bring_back(Node& node);
  Node& other_than(const Node& node) { return &node == &one ? two : one; }

  // The dispatcher sends initial requests only there, or with null to any node.
  void route_through(const Node* node);
  // Returns when both nodes know of it, unless the database is `away`.
  Running log_on_at(Node& node, const std::string& user, const Arguments& options = {}, bool away = false);
  Running with_session_at(Node& node, const std::string& user, const Arguments& options = {});
  // The client carries out these commands, and stays.
  static testing::AssertionResult does(const Running& client, const std::string& script);

  std::string ask_at(const Node& node, const Arguments& arguments) const;
  // The body, and then the status.
  std::string http(const Node& node, const std::string& path, const Arguments& options = {}) const;
  // As `asked` has it. Empty for a user without a binding.
  std::string node_of(const std::string& user, const Node& asked) const;

  static bool eventually(const std::function<bool()>& condition, Duration patience = Process::patience);
  static Instant now() { return std::chrono::steady_clock::now(); }
  static double seconds_since(Instant start) { return std::chrono::duration<double>(now() - start).count(); }

  void TearDown() override;

  Postgres database;
  Node one{"one", "127.0.0.2"};
  Node two{"two", "127.0.0.4"};

 private:
  std::string uri_of(const Node& node) const;

  const Node* only_node_ = nullptr;
};

}  // namespace mcptt::test
