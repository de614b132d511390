// Switching traces on and off, their limits, and the shape of the answers.
#include "server/media/control_tap.hpp"
#include "tests/server/trace/tracing.hpp"

namespace mcptt::test {
namespace {

const std::string alices_trace = user_path("alice") + "/trace";

TEST_F(Tracing, StopsByItselfAndStaysUntilItIsDeleted) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  trace("alice", R"({"seconds": 60})");
  alice.call(bob);
  network.advance(20s);
  EXPECT_EQ(ask("PUT", alices_trace, R"({"seconds": 5})").status, 200U);
  auto item = get("/api/v1/traces").at("items").at(0);
  EXPECT_EQ(item.at("active"), true);
  EXPECT_EQ(item.at("until"), "2026-01-01T10:00:25Z");

  network.advance(5s);
  EXPECT_FALSE(server.node().tracer().is_on());
  item = get("/api/v1/traces").at("items").at(0);
  EXPECT_EQ(item.at("active"), false);
  alice.press();
  alice.hang_up();
  EXPECT_EQ(get("/api/v1/traces").at("items").at(0), item);
  EXPECT_EQ(get(alices_trace).at("items").at(0).at("label"), "INVITE");

  EXPECT_EQ(ask("DELETE", alices_trace).status, 204U);
  for (const auto* method : {"GET", "DELETE"}) EXPECT_EQ(fault_of(ask(method, alices_trace)), "404");
  for (const auto* event : {"trace_expired", "trace_deleted"})
    EXPECT_EQ(server.log().with(std::string("event=") + event).size(), 1U) << event;
  EXPECT_EQ(listed("/api/v1/audit-records", "action").size(), 3U);
}

TEST_F(Tracing, StoppedTraceGivesItsPlaceAndRunningOneDoesNot) {
  server.settings.trace.users = 2;
  for (const auto* name : {"alice", "bob", "carol"}) add_user(name);
  trace("alice", R"({"seconds": 20})");
  trace("bob", R"({"seconds": 10})");
  EXPECT_EQ(fault_of(ask("PUT", user_path("carol") + "/trace")), "409");
  network.advance(30s);
  trace("carol");
  EXPECT_EQ(listed("/api/v1/traces?limit=1", "mcptt_id"), (Kinds{uri_of("alice"), uri_of("carol")}));
}

TEST_F(Tracing, OldestEntriesGiveWayAndAreCounted) {
  server.settings.trace.kilobytes = 16;
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  trace("alice");
  Kinds calls;
  calls.reserve(10);
  for (int round = 0; round < 10; ++round) {
    alice.call(bob);
    alice.hang_up();
    calls.push_back(last_call_id());
  }
  const auto item = get("/api/v1/traces").at("items").at(0);
  const auto number = [&](const char* name) { return item.at(name).to_number<std::size_t>(); };
  EXPECT_LE(number("octets"), 16U * 1024);
  EXPECT_GT(number("octets"), 12U * 1024);
  EXPECT_EQ(number("entries") + number("dropped"), 10 * rungs_of(calls.back()).size());
  EXPECT_EQ(ladder_of(calls.back()).at("dropped"), item.at("dropped"));
  EXPECT_EQ(fault_of(ask("GET", "/api/v1/ladder?call_id=" + calls.front())), "404");
}

TEST_F(Tracing, LongTraceComesWholeInPages) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  trace("alice");
  alice.call(bob);
  for (int round = 0; round < 100; ++round) {
    alice.release();
    alice.press();
  }
  const auto labels = listed(alices_trace + "?limit=70", "label");
  EXPECT_EQ(std::ranges::count(labels, "Floor Request"), 100);
  EXPECT_EQ(labels.size(), get("/api/v1/traces").at("items").at(0).at("entries").to_number<std::size_t>());
}

TEST_F(Tracing, LadderNamesItsPartiesAndSpellsOutTheFloor) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob", [](client::Settings& settings) { settings.queueing = false; });
  trace("alice");
  trace("bob");
  alice.call(bob);
  bob.press();
  const auto page = ladder_of(live_call_id());
  EXPECT_EQ(page.at("parties").at(0).at("id"), uri_of("alice").c_str());
  EXPECT_EQ(page.at("parties").at(1).at("id"), "server");
  EXPECT_EQ(page.at("parties").at(2).at("id"), uri_of("bob").c_str());
  const auto& last = page.at("items").as_array().back();
  EXPECT_EQ(last.at("kind"), "floor");
  EXPECT_EQ(last.at("time"), "2026-01-01T10:00:00.000Z");
  EXPECT_THAT(std::string(last.at("peer").as_string()), testing::StartsWith("udp:10.0.0.3:"));
  EXPECT_THAT(std::string(last.at("text").as_string()), HasSubstr("Cause: 1 (the floor is taken)"));
  EXPECT_THAT(get(alices_trace + "?call_id=another").at("items").as_array(), IsEmpty());
}

TEST_F(Tracing, BadRequestsNameTheirField) {
  add_user("alice");
  for (const auto* seconds : {"0", "-1", "1.5", "\"60\"", "604801", "null"})
    EXPECT_EQ(fault_of(ask("PUT", alices_trace, fmt::format(R"({{"seconds": {}}})", seconds))),
              "400 seconds");
  EXPECT_EQ(fault_of(ask("PUT", alices_trace, R"({"second": 1})")), "400 second");
  EXPECT_EQ(ask("PUT", alices_trace, "[").status, 400U);
  EXPECT_EQ(fault_of(ask("PUT", user_path("nobody") + "/trace")), "404");
  EXPECT_EQ(fault_of(ask("PUT", alices_trace, {}, "Bearer read-token")), "403");
  EXPECT_FALSE(server.node().tracer().is_on());

  trace("alice");
  EXPECT_EQ(ask("GET", alices_trace + ".pcap", {}, "Bearer read-token").status, 200U);
  EXPECT_EQ(fault_of(ask("GET", alices_trace + "?after=x")), "400 after");
  EXPECT_EQ(fault_of(ask("GET", alices_trace + "?call=x")), "400 call");
  EXPECT_EQ(fault_of(ask("GET", "/api/v1/ladder.pcap")), "400 call_id");
}

TEST(ControlTap, CountsWhatFindsTooMuchWaiting) {
  Network network;
  const auto lost = std::make_shared<std::atomic<std::uint64_t>>(0);
  std::size_t arrived = 0;
  const auto tap =
      std::make_shared<server::ControlTap>(network.add_host(), lost, [&](const auto&) { ++arrived; });
  for (int i = 0; i < 1000; ++i) tap->take({.bytes = std::string(1000, 'x')});
  network.settle();
  EXPECT_LT(arrived, 256U);
  EXPECT_EQ(arrived + *lost, 1000U);
  tap->take({});
  network.settle();
  EXPECT_EQ(arrived + *lost, 1001U);
  EXPECT_LT(*lost, 800U);
}

}  // namespace
}  // namespace mcptt::test
