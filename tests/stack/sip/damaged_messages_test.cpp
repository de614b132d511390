// Whole messages with seeded damage, sent while other users are in a call.
#include "tests/simulation/seeded_random.hpp"

#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

std::string damaged(std::string text, Random& random) {
  constexpr std::string_view marks{"\r\n\t ,;:=\"<>@%\\/[]()*?09\xff\0", 25};
  for (auto changes = 1 + random.next() % 3; changes > 0 && !text.empty(); --changes) {
    // Mostly in the headers, since the bodies have tests of their own.
    const auto reach = random.next() % 4 == 0 ? text.size() : std::min(text.size(), text.find("\r\n\r\n"));
    const auto at = random.next() % std::max<std::size_t>(reach, 1);
    const auto length = random.next() % 30;
    const char mark = marks[random.next() % marks.size()];
    switch (random.next() % 6) {
      case 0:
        text[at] = mark;
        break;
      case 1:
        text[at] = static_cast<char>(random.next());
        break;
      case 2:
        text.insert(at, 1, mark);
        break;
      case 3:
        text.insert(at, length * length, mark);
        break;
      case 4:
        text.erase(at, length);
        break;
      default:
        text.insert(at, text.substr(random.next() % text.size(), length));
    }
  }
  return text;
}

class DamagedMessages : public SipSystem {
 protected:
  // A message of every kind, each at a moment when the server would act on it.
  void damage_a_call(Peer& caller, Peer& callee) {
    const auto send_damaged = [&](Peer& peer, const std::string& text) { peer.send(damaged(text, chance)); };
    const std::string headers =
        "Supported: timer\r\nSession-Expires: 100;refresher=uas\r\nRecord-Route: <sip:a@[2001:db8::5]:5;lr>, "
        "<sip:b>\r\n"
        "P-Asserted-Identity: \"C\" <sip:carol@ims.example.org>, <tel:+1-555>\r\nWarning: 399 a \"110 "
        "b\"\r\n";
    const auto call = connect(caller, callee, "dave");
    send_damaged(callee, call.callee_ok.text);
    send_damaged(callee, replaced(call.callee_ok.text, "tag=peer", "tag=fork"));
    for (const auto* method : {"INVITE", "ACK", "UPDATE", "INFO", "BYE"})
      send_damaged(caller,
                   caller.write_in_dialog(call.caller_ok, method, headers, sdp_of(caller, "sendonly")));
    callee.take_all();

    const Sip& request = caller.send(invite(caller, "dave"));
    const Sip& onward = callee.take("INVITE");
    for (const int status : {180, 200, 486}) {
      network.drop_if([](const Packet&) { return true; });
      const Sip& response = callee.reply(onward, status, headers, sdp_of(callee));
      network.drop_if({});
      send_damaged(callee, response.text);
    }
    send_damaged(caller, Peer::write_cancel(request));
    send_damaged(caller, invite(caller, "dave", headers));
  }

  void damage_a_log_on(Peer& peer) {
    for (const auto& text :
         {publish(peer, "erin"), peer.write("REGISTER", psi, {}, credentials("erin", "urn:uuid:1")),
          peer.write("SUBSCRIBE", psi, "Event: poc-settings\r\nExpires: 60\r\n")})
      peer.send(damaged(text, chance));
  }

  void run() {
    server.settings.limits.calls_per_user = 0;
    server.provision({"erin"});
    auto& carol = add_scripted_user("carol");
    auto& dave = add_scripted_user("dave");
    auto& stream = add_peer(Protocol::tcp);
    stream.usual_headers = "P-Asserted-Identity: <sip:erin@ims.example.org>\r\n";
    if (server.settings.ims) {
      server.settings.ims->next_hop = NextHop{dave.local(), Protocol::udp};
      server.start();
    }
    auto& alice = add_scripted_user("alice");
    const auto bystanders = connect(alice, dave, "dave");

    for (int round = 0; round < 50; ++round) {
      damage_a_call(carol, dave);
      damage_a_log_on(stream);
      network.advance(round % 10 == 0 ? 40s : 100ms);
      carol.take_all();
      dave.take_all();
    }
    EXPECT_GT(counters().malformed_answered, 40U);
    EXPECT_GT(counters().malformed_dropped, 40U);
    EXPECT_EQ(alice.take_all(), Kinds{});
    EXPECT_EQ(dave.ask(dave.write_in_dialog(bystanders.callee_ok, "BYE")).code(), "200");
    EXPECT_EQ(alice.take_all(), Kinds{"BYE"});
    network.advance(1h);
    expect_nothing_left();
  }

  // --gtest_shuffle with --gtest_repeat tries other seeds.
  SeededRandom chance{static_cast<std::uint64_t>(
      GTEST_FLAG_GET(shuffle) ? ::testing::UnitTest::GetInstance()->random_seed() : 1)};
};

// sofia-sip is built with its asserts on, so the headers that it reads get many more rounds.
TEST_F(DamagedMessages, CanBeAnsweredWheneverTheirViaCanBeRead) {
  const std::string address = R"("A \"b" <sip:a%41;b:c@[2001:db8::1]:5060;lr;x=%20?h=v>;tag=1;q="a,b")";
  const auto good =
      "BYE sip:a SIP/2.0\r\nv: SIP / 2.0 / UDP [::1] : 5;rport;branch=z;x=\"a\" (c), SIP/2.0/TCP b\r\nf: " +
      address + "\r\nt: tel:+1;tag=2\r\nm: " + address + ", B <urn:a:b>, *\r\ni: 1\r\nCSeq: 1 BYE\r\n\r\n";
  ASSERT_FALSE(sip::parse(good).defect);
  for (int round = 0; round < 5000; ++round) {
    const auto text = damaged(good, chance);
    const auto parsed = sip::parse(text);
    if (!parsed.answerable()) continue;
    const auto response = sip::parse(sip::write_response(parsed.message, {}, 400, "tag", {}));
    ASSERT_EQ(response.message.status, 400) << text;
    ASSERT_EQ(response.message.call_id, parsed.message.call_id) << text;
  }
}

TEST_F(DamagedMessages, DisturbNoOtherCallAndLeaveNothingStandalone) { run(); }

TEST_F(DamagedMessages, DisturbNoOtherCallAndLeaveNothingBehindACore) {
  server.put_behind_core();
  run();
}

}  // namespace
}  // namespace mcptt::test
