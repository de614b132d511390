#include <fmt/core.h>

#include <csignal>
#include <regex>
#include <set>

#include "tests/programs/cluster_site.hpp"
#include "tests/programs/keyed_site.hpp"
#include "tests/programs/operated_site.hpp"

namespace mcptt::test {
namespace {

using testing::HasSubstr;
using testing::IsSubsetOf;
using MetricNames = std::set<std::string>;

MetricNames first_groups(const std::string& text, const std::string& pattern) {
  MetricNames found;
  const std::regex expression(pattern);
  for (std::sregex_iterator match(text.begin(), text.end(), expression), end; match != end; ++match)
    found.insert(match->str(1));
  return found;
}

// A histogram's series count as the histogram.
MetricNames metrics_named_in(const std::string& text) {
  return first_groups(text, R"(\b((?:mcptt|process)_[a-z_]+?)(?:_bucket|_count|_sum)?\b)");
}

std::string monitoring_file(const std::string& name) { return source_path("deploy/monitoring/" + name); }

class Monitoring : public OperatedSite {
 protected:
  std::string scrape() const {
    return output_of({"curl", "-sSf", "--noproxy", "*", "http://" + admin_address() + "/metrics"});
  }

  double value_of(const std::string& series) const {
    const std::string text = scrape();
    const std::size_t at = text.find("\n" + series + " ");
    if (at == std::string::npos) throw std::runtime_error("there is no series " + series);
    return std::stod(text.substr(at + series.size() + 2));
  }
};

TEST_F(Monitoring, PromtoolAcceptsTheMetricsAfterCalls) {
  open();
  const auto bob = authorised("bob");
  ASSERT_TRUE(plays(authorised("dave"),
                    "call bob\nwait connected\ntone 0.1\ntone 0.1\nhangup\nwait call_ended\n"
                    "call alice\nwait call_failed\n"));
  const auto check = run({"promtool", "check", "metrics"});
  check->type(scrape());
  check->close_input();
  EXPECT_TRUE(check->exits_with(0));
  EXPECT_EQ(value_of(R"(mcptt_call_refusals_total{warning="144"})"), 1);
  EXPECT_GE(value_of("mcptt_floor_grant_seconds_count"), 1);
  EXPECT_GT(value_of("mcptt_floor_grant_seconds_sum"), 0);
}

TEST_F(Monitoring, NoSeriesAppearsLaterThanTheStart) {
  open();
  const auto series = [&] { return first_groups(scrape(), R"(\n([a-z]\S+) )"); };
  const auto at_start = series();
  const auto bob = authorised("bob");
  ASSERT_TRUE(
      plays(authorised("dave"), "call alice\nwait call_failed\ncall bob\nwait connected\ntone 0.1\n"));
  EXPECT_EQ(series(), at_start);
  // Every selector of the rules that has a label of ours.
  const auto selected = first_groups(contents_of(monitoring_file("alerts.yml")), R"((mcptt_\w+\{[^}]+\}))");
  EXPECT_FALSE(selected.empty());
  for (const auto& selector : selected) EXPECT_EQ(value_of(selector), 0) << selector;
}

TEST_F(Monitoring, OverloadAndDrainingAreCounted) {
  open("limits.calls = 1\ndatabase.queue = 5000");
  const auto bob = authorised("bob");
  const auto alice = authorised("alice");
  const auto carol = authorised("carol");
  alice->type("call bob no-floor\n");
  ASSERT_TRUE(alice->prints(R"("event":"connected")"));
  carol->type("call bob\n");
  ASSERT_TRUE(carol->prints("call_failed"));
  EXPECT_EQ(value_of(R"(mcptt_overload_refusals_total{cause="call_limit"})"), 1);
  EXPECT_EQ(value_of(R"(mcptt_table_capacity{table="calls"})"), 1);
  EXPECT_EQ(value_of(R"(mcptt_table_capacity{table="store_queue"})"), 5000);
  EXPECT_EQ(value_of("mcptt_draining"), 0);

  server->signal(SIGTERM);
  ASSERT_TRUE(server->prints("event=draining"));
  carol->type("call bob\n");
  ASSERT_TRUE(carol->prints("call_failed", 2));
  EXPECT_EQ(value_of("mcptt_draining"), 1);
  EXPECT_EQ(value_of(R"(mcptt_overload_refusals_total{cause="draining"})"), 1);
  EXPECT_THAT(ends_with(3, {"status", "--exit-code"}), HasSubstr("DRAINING"));
}

TEST_F(Monitoring, TheProcessIsDescribed) {
  const auto now = [] {
    return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
  };
  const double before = now();
  open();
  EXPECT_GE(value_of("process_start_time_seconds"), before);
  EXPECT_LE(value_of("process_start_time_seconds"), now());
  const double signalling = value_of("mcptt_signalling_cpu_seconds_total");
  EXPECT_GT(signalling, 0);
  EXPECT_GT(value_of("process_cpu_seconds_total"), signalling);
  EXPECT_GT(value_of("mcptt_signalling_lag_seconds"), 0);
  EXPECT_GT(value_of("process_resident_memory_bytes"), 1e6);
  EXPECT_GT(value_of("process_virtual_memory_bytes"), value_of("process_resident_memory_bytes"));
  EXPECT_GT(value_of("process_open_fds"), last_media_port() - first_media_port() - 8);
  EXPECT_GT(value_of("process_max_fds"), value_of("process_open_fds"));
  const std::string version(facts({"status"}).at("version").as_string());
  EXPECT_EQ(value_of(fmt::format(R"(mcptt_build_info{{version="{}"}})", version)), 1);
}

TEST_F(Monitoring, RulesDashboardAndManualNameOnlyRealMetricsAndTheManualHasAll) {
  open();
  const auto real = first_groups(scrape(), R"(# TYPE (\w+))");
  for (const auto* file : {"alerts.yml", "alerts_test.yml", "dashboard.json"}) {
    const auto named = metrics_named_in(contents_of(monitoring_file(file)));
    EXPECT_FALSE(named.empty());
    EXPECT_THAT(named, IsSubsetOf(real)) << file;
  }
  EXPECT_EQ(metrics_named_in(contents_of(source_path("docs/monitoring.md"))), real);
}

TEST_F(Monitoring, PromtoolAcceptsTheRulesAndEachAlertIsTestedAndDocumented) {
  output_of({"promtool", "check", "config", monitoring_file("prometheus.yml")});
  output_of({"promtool", "check", "rules", monitoring_file("alerts.yml")});
  output_of({"promtool", "test", "rules", monitoring_file("alerts_test.yml")});
  const auto alerts = first_groups(contents_of(monitoring_file("alerts.yml")), R"(- alert: (\w+))");
  EXPECT_EQ(first_groups(contents_of(monitoring_file("alerts_test.yml")), R"(alertname="(\w+))"), alerts);
  EXPECT_EQ(first_groups(contents_of(source_path("docs/monitoring.md")), R"(`(Mcptt[A-Z]\w+)`)"), alerts);
}

TEST_F(Monitoring, EveryExpressionOfTheDashboardParses) {
  const auto dashboard = boost::json::parse(contents_of(monitoring_file("dashboard.json")));
  const std::regex interval(R"(\$__rate_interval)");
  boost::json::array rules;
  for (const auto& panel : dashboard.at("panels").as_array()) {
    if (panel.at("type") == "row") continue;
    EXPECT_EQ(panel.at("datasource").at("uid"), "${datasource}");
    for (const auto& target : panel.at("targets").as_array()) {
      const std::string expression(target.at("expr").as_string());
      EXPECT_THAT(expression, HasSubstr(R"(instance=~"$instance")"));
      rules.push_back(boost::json::object{{"record", fmt::format("panel_{}", rules.size())},
                                          {"expr", std::regex_replace(expression, interval, "1m")}});
    }
  }
  // JSON is YAML.
  folder.write("panels.yml",
               fmt::format(R"({{"groups": [{{"name": "panels", "rules": {}}}]}})", serialize(rules)));
  EXPECT_FALSE(rules.empty());
  EXPECT_THAT(output_of({"promtool", "check", "rules", "panels.yml"}),
              HasSubstr(fmt::format("{} rules found", rules.size())));
}

using MonitoredCluster = ClusterSite;

TEST_P(MonitoredCluster, ADeadNodeShowsInTheMetricsAndTheStatus) {
  open_cluster();
  const auto comes_to_show = [&](std::string_view lines) {
    return eventually([&] { return holds(http(one, "/metrics"), lines); });
  };
  EXPECT_TRUE(comes_to_show("members{state=\"up\"} 1\nmcptt_cluster_members{state=\"down\"} 0\n"));
  kill(two);
  EXPECT_TRUE(comes_to_show("members{state=\"up\"} 0\nmcptt_cluster_members{state=\"down\"} 1\n"));
  EXPECT_THAT(ask_at(one, {"status"}), HasSubstr("two is DOWN"));
}

INSTANTIATE_TEST_SUITE_P(By, MonitoredCluster, testing::Values("tcp"),
                         [](const auto& way) { return std::string(way.param); });

using MonitoredKeys = KeyedSite;

TEST_F(MonitoredKeys, TheKmsAndTheKeyQueueAreShown) {
  open_with_keys();
  const auto curl = run({"curl", "-sSf", "--noproxy", "*", "http://" + admin_address() + "/metrics"});
  ASSERT_TRUE(curl->exits_with(0));
  EXPECT_THAT(curl->output(), HasSubstr("\nmcptt_kms_configured 1\n"));
  EXPECT_THAT(curl->output(), HasSubstr("\nmcptt_table_capacity{table=\"key_queue\"} 256\n"));
}

}  // namespace
}  // namespace mcptt::test
