#pragma once

#include <map>

#include "stack/media/session_control.hpp"
#include "tests/services/emergency/emergency.hpp"
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {

using client::CallEnded;
using client::HoldChanged;
using client::SessionClosed;
using client::SessionOpened;
using Control = media::SessionControlMessage::Type;

inline const client::CallOptions full_duplex{.floor_control = false};

// May use every service.
inline ProfileDocument trusted(const char* name, const char* without = "") {
  ProfileDocument profile = responder(name, without);
  profile.permissions.insert({"allow-force-auto-answer", "allow-request-first-to-answer-call",
                              "allow-call-transfer", "allow-call-transfer-to-any-user",
                              "allow-call-forward-manual-input", "allow-request-remote-init-private-call",
                              "allow-request-private-call-call-back"});
  return profile;
}

// The Connect, Disconnect or Acknowledgement in a packet, if it holds one.
inline std::optional<media::SessionControlMessage> control_in(const Packet& packet) {
  if (packet.protocol != Protocol::udp) return std::nullopt;
  auto messages = media::read_session_control(packet.bytes);
  return messages.empty() ? std::nullopt : std::optional(std::move(messages.front()));
}

inline bool is_a(Control type, const Packet& packet) {
  const auto message = control_in(packet);
  return message && message->type == type;
}

inline const Host& host_of(User& user) { return user.engine().settings().local.host; }

// Real clients, with and without pre-established sessions, and the real server.
class WithSessions : public Redirection {
 public:
  using Redirection::Redirection;

  User& add_with_sessions(const ProfileDocument& profile, std::size_t sessions = 1,
                          const Adjust& adjust = {}) {
    User& user = add_user(profile, [&](client::Settings& settings) {
      settings.sessions = sessions;
      if (adjust) adjust(settings);
    });
    EXPECT_EQ(user.engine().sessions().size(), sessions);
    return user;
  }

  static bool is_in_session(const User& user) { return user.last<Connected>().pre_established; }
  static bool is_connected(const User& user, const User& peer) {
    if (user.calls() == 0 || user.count<Connected>() == 0) return false;
    const auto connected = user.last<Connected>();
    return connected.call == user.newest_call() && connected.peer == peer.id();
  }

  // With floor control, the talker takes the floor and gives it back.
  void expect_heard(User& talker, const User& listener) {
    const bool floor_control = talker.last<Connected>().floor_control;
    if (floor_control && !talker.may_speak()) talker.press();
    auto expected = listener.heard();
    const auto said = talker.talk(40ms);
    EXPECT_EQ(said.size(), 2U) << talker.id().str() << " may not speak";
    expected.insert(expected.end(), said.begin(), said.end());
    EXPECT_TRUE(listener.heard() == expected)
        << listener.id().str() << " does not hear " << talker.id().str();
    if (floor_control) talker.release();
  }
  void expect_conversation(User& one, User& other) {
    const bool other_first = other.may_speak();
    expect_heard(other_first ? other : one, other_first ? one : other);
    expect_heard(other_first ? one : other, other_first ? other : one);
  }

  // Both ends take that many sessions of the user's to be open and idle: each can carry a new call.
  void expect_idle_sessions(User& user, std::size_t sessions = 1) {
    SCOPED_TRACE("the sessions of " + user.id().str());
    ASSERT_EQ(user.calls(), 0U);
    ASSERT_EQ(user.engine().sessions().size(), sessions);
    if (sessions == 0) return;
    if (tester_ == nullptr) tester_ = &add_user("tester");
    server.provision({user.id().str()});
    for (std::size_t i = 0; i < sessions; ++i) {
      tester_->call(user, full_duplex);
      if (user.last<IncomingCall>().ringing) user.answer();
      ASSERT_TRUE(is_connected(user, *tester_));
      EXPECT_TRUE(is_in_session(user));
      expect_conversation(*tester_, user);
    }
    while (user.calls() > 0) user.hang_up();
  }

  // The session control packets so far to and from the user, as "< Connect"; a lost one is in brackets.
  Kinds controls(User& user) const {
    constexpr std::array names{"< Connect", "< Disconnect", "> Acknowledgement"};
    Kinds seen;
    for (const auto& packet : network.packets()) {
      const auto message = control_in(packet);
      if (!message || (packet.from.host != host_of(user) && packet.to.host != host_of(user))) continue;
      const char* name = names.at(static_cast<std::size_t>(message->type));
      seen.push_back(packet.lost ? fmt::format("({})", name) : name);
    }
    return seen;
  }

 private:
  User* tester_ = nullptr;
};

// Alice and Bob have one session each. A test leaves them in no call, and with their sessions usable.
class TwoSessions : public WithSessions {
 protected:
  void TearDown() override {
    network.drop_if({});
    network.set_conditions({});
    expect_nothing_left();
    expect_idle_sessions(alice);
    expect_idle_sessions(bob);
  }

  User& alice = add_with_sessions(trusted("alice"));
  User& bob = add_with_sessions(trusted("bob"));
};

}  // namespace mcptt::test
