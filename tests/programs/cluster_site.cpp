#include "tests/programs/cluster_site.hpp"

#include <fmt/core.h>

#include <csignal>
#include <iostream>
#include <regex>
#include <thread>

namespace mcptt::test {

void ClusterSite::open_cluster(const std::string& more, const Arguments& defines) {
  transport = GetParam();
  database_url = database.url();
  for (Node* node : {&one, &two}) {
    host = node->host;
    write_settings(
        fmt::format("cluster.name = '{}'\nims.trusted = ['{}']\nims.next_hop = 'sip:{};transport={}'\n{}",
                    node->name, core_host, core_address(), transport, more));
    std::string settings = contents_of(folder.path("mcpttd.toml"));
    settings.replace(settings.find(admin_address()), admin_address().size(),
                     fmt::format("{}:{}", host, ports[1]));
    folder.write(node->name + ".toml", settings);
    start_node(*node);
  }
  folder.write("mcpttd.toml", contents_of(folder.path("one.toml")));  // for ask()
  ask({"import", source_path("config/samples")});
  EXPECT_TRUE(eventually([&] { return holds(http(two, "/metrics"), R"({table="users"} 4)"); }));
  if (!one.process->prints("event=node_up") || !two.process->prints("event=node_up"))
    throw std::runtime_error("the nodes have not met: " + one.process->output());
  const auto list = folder.write("nodes", fmt::format("1 {}\n1 {}\n", uri_of(one), uri_of(two)));
  start_core(joined({"NODES=" + list}, defines));
}

void ClusterSite::start_node(Node& node) {
  node.process = run({"mcpttd", "--config", node.name + ".toml"});
  node.process->widen_output_pipe();
  if (!node.process->prints("event=started")) throw std::runtime_error("no node: " + node.process->output());
}

void ClusterSite::kill(Node& node) {
  node.process->signal(SIGKILL);
  EXPECT_TRUE(node.process->exits_with(128 + SIGKILL));
}

void ClusterSite::bring_back(Node& node) {
  Process& other = *other_than(node).process;
  const auto meetings = occurrences(other.output_by_now(), "event=node_up");
  const std::string up = "node up: " + uri_of(node);
  const auto returns = occurrences(core->output_by_now(), up);
  ASSERT_TRUE(core->prints("node down: " + uri_of(node), returns + 1));
  start_node(node);
  ASSERT_TRUE(other.prints("event=node_up", meetings + 1));
  ASSERT_TRUE(core->prints(up, returns + 1));
}

void ClusterSite::route_through(const Node* node) {
  const auto set_state = [&](const Node& of, const char* state) {
    EXPECT_TRUE(run({"/usr/sbin/kamcmd", "-s", "unix:" + folder.path("kamailio_ctl"), "dispatcher.set_state",
                     state, "1", uri_of(of)})
                    ->exits_with(0));
  };
  if (node == only_node_) return;
  if (only_node_ != nullptr) set_state(other_than(*only_node_), "ap");
  if (node != nullptr) set_state(other_than(*node), "d");
  only_node_ = node;
}

Site::Running ClusterSite::log_on_at(Node& node, const std::string& user, const Arguments& options,
                                     bool away) {
  const Node* usual = only_node_;
  route_through(&node);
  auto client = registered(user, options);
  if (!holds(client->output(), "  authorised")) throw std::runtime_error(user + " has not logged on");
  client->widen_output_pipe();
  route_through(usual);
  EXPECT_TRUE(eventually([&] { return node_of(user, away ? node : other_than(node)) == node.name; })) << user;
  return client;
}

Site::Running ClusterSite::with_session_at(Node& node, const std::string& user, const Arguments& options) {
  auto client = log_on_at(node, user, joined({"--sessions", "1"}, options));
  EXPECT_TRUE(does(client, "wait session_opened"));
  return client;
}

// The answer to a harmless command marks the end.
testing::AssertionResult ClusterSite::does(const Running& client, const std::string& script) {
  constexpr std::string_view mark = "refused so far";
  const auto marks = occurrences(client->output(), mark);
  client->type(script + "\nrefused\n");
  return client->prints(mark, marks + 1);
}

std::string ClusterSite::ask_at(const Node& node, const Arguments& arguments) const {
  const auto process = run(joined({"mcpttctl", "--config", node.name + ".toml"}, arguments));
  EXPECT_TRUE(process->exits_with(0));
  return process->output();
}

std::string ClusterSite::http(const Node& node, const std::string& path, const Arguments& options) const {
  const auto curl = run(joined({"curl", "--silent", "--noproxy", "*", "--write-out", "%{http_code}",
                                "--header", fmt::format("Authorization: Bearer {}", admin_token),
                                fmt::format("http://{}:{}{}", node.host, ports[1], path)},
                               options));
  EXPECT_TRUE(curl->exits_with(0));
  return curl->output();
}

std::string ClusterSite::node_of(const std::string& user, const Node& asked) const {
  const std::string bindings = ask_at(asked, {"bindings", "--json"});
  std::smatch found;
  std::regex_search(bindings, found,
                    std::regex(R"("mcptt_id":"sip:)" + user + R"re(@[^}]*"node":"(\w+)")re"));
  return found.empty() ? "" : found.str(1);
}

bool ClusterSite::eventually(const std::function<bool()>& condition, Duration patience) {
  const Instant deadline = now() + patience;
  while (!condition()) {
    if (now() >= deadline) return false;
    std::this_thread::sleep_for(10ms);
  }
  return true;
}

void ClusterSite::TearDown() {
  for (const Running* process : {&one.process, &two.process, &core}) {
    if (HasFailure() && *process) std::cout << "----\n" << (*process)->output_by_now();
  }
  // Nothing is left that is worth a drain.
  for (const Node* node : {&one, &two}) {
    if (node->process) node->process->signal(SIGKILL);
  }
}

std::string ClusterSite::uri_of(const Node& node) const {
  return fmt::format("sip:{}:{};transport={}", node.host, ports[0], transport);
}

}  // namespace mcptt::test
