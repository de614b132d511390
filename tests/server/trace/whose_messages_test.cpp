// A trace has all of its user's SIP, and nobody else's.
#include "tests/server/registry/core_fixture.hpp"
#include "tests/server/trace/tracing.hpp"
#include "tests/services/cluster/cluster.hpp"

namespace mcptt::test {
namespace {

Kinds sorted_rungs(Kinds rungs) {
  std::ranges::sort(rungs);
  return rungs;
}

TEST_F(Tracing, HasEveryMessageThatTheWireHas) {
  auto& alice = add_traced_device(trusted("alice"), [](client::Settings& settings) {
    by_udp(settings);
    settings.sessions = 1;
  });
  auto& bob = add_user(trusted("bob"));
  auto& carol = add_user("carol");
  alice.log_on();
  alice.call(bob);
  alice.hang_up();
  alice.call(bob, {.session = client::SessionPolicy::on_demand});
  alice.hold();
  bob.hang_up();
  bob.call(alice, ringing);
  bob.hang_up();
  bob.call(carol);
  act(alice.engine().request_call_back(bob.id()));
  network.advance(1h - 1s);
  alice.log_off();

  EXPECT_EQ(sorted_rungs(sip_of("alice")), sorted_rungs(ladder(alice)));
  EXPECT_THAT(sip_of("alice"), IsSupersetOf({"> PUBLISH", "> INVITE", "> REFER", "> ACK", "< BYE", "< CANCEL",
                                             "> MESSAGE", "< MESSAGE", "> 200 MESSAGE"}));
  EXPECT_THAT(all_of("alice"), Not(HasSubstr("carol")));
}

TEST_F(Tracing, HasRetransmissionsBothWays) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  trace("alice");
  trace("bob");
  const auto request = invite(alice, "bob");
  alice.send(request);
  alice.send(request);
  network.advance(600ms);
  bob.reply(bob.take("INVITE"), 486);
  network.advance(600ms);
  alice.acknowledge(alice.take("486 INVITE"));
  EXPECT_EQ(sip_of("alice"), (Kinds{"> INVITE", "< 100 INVITE", "> INVITE", "< 100 INVITE", "< 486 INVITE",
                                    "< 486 INVITE", "> ACK"}));
  EXPECT_EQ(sip_of("bob"), (Kinds{"< INVITE", "< INVITE", "> 486 INVITE", "< ACK"}));
}

TEST_F(Tracing, FailedLogOnGoesByItsTokenThoughThatIsNotValid) {
  server.provision({"alice"});
  auto& peer = add_peer();
  trace("alice");
  const auto valid = server.token_for("alice");
  EXPECT_EQ(peer.ask(replaced(publish(peer, "alice"), valid, server.token_for("alice", -1h))).code(),
            "403/101");
  EXPECT_EQ(sip_of("alice"), (Kinds{"> PUBLISH", "< 403 PUBLISH"}));
  EXPECT_EQ(decisions_of("alice"), Kinds{"Log-on refused: 403, warning 101"});
  EXPECT_THAT(all_of("alice"), HasSubstr("expired"));
}

TEST_F(Tracing, LogOnWithNoReadableTokenAndCallWithoutLogOnGoByTheirFrom) {
  auto& alice = add_traced_device({"alice"}, [](client::Settings& settings) {
    by_udp(settings);
    settings.access_token = "opaque-and-wrong";
  });
  alice.log_on();
  auto& peer = add_peer();
  peer.ask(invite(peer, "bob"));
  peer.identity = uri_of("alice");
  peer.ask(invite(peer, "bob"));
  EXPECT_EQ(sip_of("alice"), (Kinds{"> PUBLISH", "< 403 PUBLISH", "> INVITE", "< 404 INVITE"}));
  EXPECT_THAT(all_of("alice"), Not(HasSubstr("opaque-and-wrong")));
}

TEST_F(Tracing, NextUserOfTheSameFlowIsNotInIt) {
  auto& device = add_scripted_user("alice");
  server.provision({"bob"});
  trace("alice");
  device.identity = uri_of("alice");
  EXPECT_EQ(device.ask(publish(device, "bob")).code(), "200");
  device.ask(invite(device, "carol"));
  EXPECT_THAT(entries_of("alice"), IsEmpty());
}

TEST_F(Tracing, DialogThatIsSilentForLongIsStillFollowed) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  trace("alice");
  trace("bob");
  const auto call = connect(alice, bob, "bob");
  const auto call_id = live_call_id();
  // As the transactions of busy users would.
  for (std::size_t i = 0; i < 3 * server::FollowedMessages::generation_size; ++i) {
    server.node().tracer().follow(id_of("alice"), {std::to_string(i), "tag"});
    if (i % 1000 == 0) network.settle();
  }
  alice.send(alice.write_in_dialog(call.caller_ok, "BYE"));
  EXPECT_THAT(rungs_of(call_id), Contains("bob < BYE"));
}

TEST(FollowedMessages, ForgetsTheOlderOfTwoGenerations) {
  constexpr auto size = server::FollowedMessages::generation_size;
  server::FollowedMessages followed;
  for (std::size_t key = 0; key <= 2 * size; ++key) followed.add(std::to_string(key), key, {});
  EXPECT_EQ(followed.find(size - 1), nullptr);
  EXPECT_FALSE(followed.may_have("0"));
  EXPECT_NE(followed.find(size), nullptr);
  EXPECT_TRUE(followed.may_have(std::to_string(size)));
}

// One flow carries everyone.
class TracingBehindCore : public WithApi<ScriptedCore> {
 protected:
  TracingBehindCore() {
    server.settings.ims->follow_registrations = false;
    server.settings.calls.default_answer_mode = AnswerMode::automatic;
    server.provision({"carol"});
    core();
  }

  void trace(std::string_view name) { server.node().tracer().start(id_of(name), 1h); }
  Peer& as(const std::string& name) {
    core().identity = "sip:" + name + "@ims.example.org";
    core().usual_headers = asserting(core().identity);
    return core();
  }
  const Sip& subscribe(const std::string& name) {
    const auto info = info_part("<mcptt-request-uri>" + uri_of(name) + "</mcptt-request-uri>");
    return core().ask(as(name).write("SUBSCRIBE", psi, "Event: poc-settings\r\nExpires: 600\r\n", info));
  }
  Kinds labels(std::string_view name) {
    Kinds all;
    const auto excerpt = server.node().tracer().store().of_user(id_of(name));
    for (const auto& entry : excerpt.value().entries) {
      if (entry->kind == TraceEntry::Kind::sip) all.push_back((entry->sent ? "< " : "> ") + entry->label);
      kept.append(entry->bytes);
    }
    return all;
  }

  std::string kept;
};

TEST_F(TracingBehindCore, ThirdPartyRegisterIsKeptWithoutItsToken) {
  trace("alice");
  register_user("alice", "<tel:+15550100>");
  register_user("bob");
  core().ask(third_party(core(), bob_impu, 0));
  core().ask(third_party(core(), alice_impu, 0));
  EXPECT_EQ(labels("alice"), (Kinds{"> REGISTER", "< 200 OK", "> REGISTER", "< 200 OK"}));
  EXPECT_THAT(kept, HasSubstr("REGISTER sip:ims.example.org"));
  EXPECT_THAT(kept, HasSubstr("P-Associated-URI: <tel:+15550100>"));
  EXPECT_THAT(kept, Not(HasSubstr("eyJ")));
  EXPECT_THAT(kept, Not(HasSubstr("bob")));
}

TEST_F(TracingBehindCore, EachLegIsItsOwnUsers) {
  for (const auto* name : {"alice", "bob", "carol"}) register_user(name);
  for (const auto* name : {"alice", "bob", "carol"}) trace(name);
  const auto call = connect(as("alice"), core(), "bob");
  core().usual_headers.clear();
  core().ask(core().write_in_dialog(call.caller_ok, "BYE"));
  core().reply(core().take("BYE"), 200);
  EXPECT_EQ(labels("alice"), (Kinds{"> INVITE", "< 100 Trying", "< 200 OK", "> ACK", "> BYE", "< 200 OK"}));
  EXPECT_EQ(labels("bob"), (Kinds{"< INVITE", "> 200 Whatever", "< ACK", "< BYE", "> 200 Whatever"}));
  EXPECT_THAT(labels("carol"), IsEmpty());
}

TEST_F(TracingBehindCore, AnotherUserWithTheSameCallIdAndFromIsNotInIt) {
  register_user("alice");
  register_user("bob");
  trace("alice");
  const auto hers = invite(as("alice"), "carol");
  core().ask(hers);
  const auto his =
      replaced(replaced(hers, asserting(alice_impu), asserting(bob_impu)), "z9hG4bK", "z9hG4bK2");
  EXPECT_EQ(core().ask(his).code(), "404");
  EXPECT_EQ(labels("alice"), (Kinds{"> INVITE", "< 404 Not Found"}));
}

TEST_F(TracingBehindCore, SubscriptionFromBeforeTheTraceIsInIt) {
  for (const auto* name : {"alice", "bob"}) {
    register_user(name);
    ASSERT_EQ(subscribe(name).code(), "200");
    core().reply(core().take("NOTIFY"), 200);
  }
  trace("alice");
  network.advance(600s);
  core().reply(core().take("NOTIFY"), 200);
  core().reply(core().take("NOTIFY"), 200);
  subscribe("alice");
  EXPECT_EQ(labels("alice"), (Kinds{"< NOTIFY", "> 200 Whatever", "> SUBSCRIBE", "< 200 OK", "< NOTIFY"}));
}

class TracingRegEvent : public TracingBehindCore {
 protected:
  TracingRegEvent() {
    server.settings.ims->follow_registrations = true;
    server.start();
  }

  const Sip& follow(const std::string& name) {
    register_user(name);
    network.advance(10ms);
    return core().reply(core().take("SUBSCRIBE"), 200, "Expires: 3600\r\n");
  }
  void notify(const Sip& accepted) {
    core().ask(core().write_in_dialog(accepted, "NOTIFY", "Event: reg\r\nSubscription-State: active\r\n"));
  }
};

TEST_F(TracingRegEvent, IsItsUsersWhetherItBeganBeforeTheTraceOrAfter) {
  const Sip& alices = follow("alice");
  trace("alice");
  trace("bob");
  const Sip& bobs = follow("bob");
  notify(alices);
  notify(bobs);
  notify(follow("carol"));
  EXPECT_EQ(labels("alice"), (Kinds{"> NOTIFY", "< 200 OK"}));
  EXPECT_EQ(labels("bob"),
            (Kinds{"> REGISTER", "< SUBSCRIBE", "< 200 OK", "> 200 Whatever", "> NOTIFY", "< 200 OK"}));
}

class TracingSeparateRoles : public System {
 protected:
  TracingSeparateRoles() : System(1, Layout::roles) {}

  static Kinds bobs_at(const server::Node& node) {
    const auto entries = node.tracer().store().of_user(id_of("bob")).value().entries;
    Kinds labels;
    labels.reserve(entries.size());
    for (const auto& entry : entries) labels.push_back(entry->label);
    return labels;
  }
};

// Alice's Floor Granted passes the participating node on a leg that leads towards Bob.
TEST_F(TracingSeparateRoles, NothingBetweenServersIsInIt) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  for (const auto* node : server.running_nodes()) node->tracer().start(bob.id(), 1h);
  alice.call(bob);
  ASSERT_TRUE(alice.may_speak());
  alice.hang_up();
  const auto labels = bobs_at(server.node());
  EXPECT_THAT(labels, IsSupersetOf({"Incoming call allowed", "Floor Taken", "BYE"}));
  EXPECT_EQ(std::ranges::count(labels, "INVITE"), 1);
  EXPECT_THAT(labels, Not(Contains("Floor Granted")));
  EXPECT_EQ(bobs_at(server.controller()), Kinds{"Call ended: caller"});
}

TEST_F(Cluster, RequestThatAnotherNodePassesOnIsTracedAtTheUsersOwn) {
  log_on(first, {"alice"});
  log_on(first, {"bob"});
  server::Tracer& tracer = server.node().tracer();
  tracer.start(id_of("alice"), 1h);
  acknowledge(call(second, "alice", "bob"));
  const auto excerpt = tracer.store().of_user(id_of("alice"));
  Kinds labels;
  for (const auto& entry : excerpt.value().entries) {
    if (entry->kind == TraceEntry::Kind::sip) labels.push_back(entry->label);
  }
  EXPECT_EQ(labels, (Kinds{"INVITE", "100 Trying", "200 OK", "ACK"}));
}

}  // namespace
}  // namespace mcptt::test
