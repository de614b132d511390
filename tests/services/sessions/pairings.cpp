#include "tests/services/sessions/pairings.hpp"

#include <algorithm>

#include "tests/services/eavesdropping.hpp"

namespace mcptt::test {
namespace {

std::vector<Pairing> all_pairings() {
  std::vector<Pairing> pairings{{}, {.all_protected = true}};
  for (const auto& [caller, callee] : {std::pair(true, false), {false, true}, {true, true}}) {
    pairings.insert(pairings.end(), {{caller, callee},
                                     {caller, callee, std::nullopt, true},
                                     {caller, callee, Control::connect},
                                     {caller, callee, Control::acknowledgement},
                                     {caller, callee, Control::disconnect}});
  }
  return pairings;
}

std::string name_of_pairing(const testing::TestParamInfo<Pairing>& info) {
  constexpr std::array losses{"LosingConnect", "LosingDisconnect", "LosingAcknowledgement"};
  const auto way = [](bool in_session) { return in_session ? "Session" : "OnDemand"; };
  const auto& [caller, callee, lost, all_protected] = info.param;
  return fmt::format("{}To{}{}{}", way(caller), way(callee), all_protected ? "Protected" : "",
                     lost ? losses.at(static_cast<std::size_t>(*lost)) : "");
}

}  // namespace

INSTANTIATE_TEST_SUITE_P(Services, EveryPairing, testing::ValuesIn(all_pairings()), name_of_pairing);

EveryPairing::EveryPairing() {
  if (GetParam().all_protected) kms_.emplace(*this).protect_everything();
  network.drop_if([this](const Packet& packet) { return loses(packet); });
}

void EveryPairing::TearDown() {
  if (HasFailure()) return;
  for (const auto& member : members_) await_no_call(*member.user);
  expect_nothing_left();
  network.drop_if({});
  std::size_t open = 0;
  for (const auto& [user, sessions] : members_) {
    EXPECT_GE(losses_[host_of(*user)].size(), losses_due(*user)) << user->id().str();
    for (const auto& closed : user->all<SessionClosed>()) EXPECT_EQ(closed.why, SessionClosed::Why::replaced);
    expect_idle_sessions(*user, sessions);
    open += sessions;
  }
  EXPECT_EQ(server.sessions(), open);
  if (GetParam().all_protected) expect_nothing_given_away();
}

void EveryPairing::expect_nothing_given_away() const {
  std::vector<User*> users;
  users.reserve(members_.size());
  for (const auto& member : members_) {
    users.push_back(member.user);
    for (const auto& call : member.user->all<IncomingCall>()) EXPECT_TRUE(call.encrypted);
    for (const auto& call : member.user->all<Connected>()) EXPECT_TRUE(call.encrypted);
    const auto refused = member.user->engine().refused();
    EXPECT_EQ(refused.keys + refused.speech_packets + refused.control_packets + refused.bodies, 0U);
  }
  EXPECT_EQ(first_leak(network.packets(), users), "");
}

// An Acknowledgement names no call, so it is known by the message that it answers.
bool EveryPairing::loses(const Packet& packet) {
  const auto message = control_in(packet);
  if (!message) return also_lost_ && also_lost_(packet);
  const bool from_client = message->type == Control::acknowledgement;
  const Host& client = from_client ? packet.from.host : packet.to.host;
  if (!from_client) last_announced_[client] = packet.bytes;
  return message->type == GetParam().lost && losses_[client].insert(last_announced_[client]).second;
}

// Each call in a session had a Connect and its Acknowledgement, and a Disconnect if the other party ended it.
std::size_t EveryPairing::losses_due(const User& user) const {
  if (!GetParam().lost) return 0;
  const auto ends = user.all<CallEnded>();
  std::size_t due = 0;
  for (const auto& connected : user.all<Connected>()) {
    const bool disconnected = std::any_of(ends.begin(), ends.end(), [&](const CallEnded& end) {
      return end.call == connected.call && end.by == CallEnded::By::remote;
    });
    if (connected.pre_established && (disconnected || GetParam().lost != Control::disconnect)) ++due;
  }
  return due;
}

User& EveryPairing::add_caller(const ProfileDocument& profile, const Adjust& adjust) {
  return enrol(add_user(profile, adjust), GetParam().caller_in_session);
}

User& EveryPairing::add_callee(const ProfileDocument& profile, const Adjust& adjust) {
  return enrol(add_user(profile, adjust), GetParam().callee_in_session);
}

User& EveryPairing::add_desk_holder(const char* name) {
  return enrol(add_holder(trusted(name)), GetParam().callee_in_session);
}

User& EveryPairing::enrol(User& user, bool in_session) {
  members_.push_back({&user, in_session ? 1U : 0U});
  if (in_session) user.engine().open_session();
  network.settle();
  return user;
}

void EveryPairing::open_second_session(User& user) {
  if (!has_sessions(user)) return;
  ++member(user).sessions;
  user.engine().open_session();
  network.settle();
}

EveryPairing::Member& EveryPairing::member(const User& user) {
  return *std::find_if(members_.begin(), members_.end(),
                       [&](const Member& one) { return one.user == &user; });
}

void EveryPairing::await(const std::string& what, const std::function<bool()>& has_happened) {
  // A redirected call may lose a packet at each of three devices, and T55 and T56 are 2 s.
  Duration patience = GetParam().lost ? 6s : 0s;
  for (network.settle(); !has_happened(); patience -= 500ms) {
    if (patience <= 0s) throw std::runtime_error("waited in vain until " + what);
    network.advance(500ms);
  }
}

void EveryPairing::await_ringing(const User& user) {
  await(user.id().str() + " rings", [&] { return user.calls() > 0; });
  EXPECT_TRUE(user.last<IncomingCall>().ringing);
}

void EveryPairing::await_no_call(const User& user) {
  await(user.id().str() + " is in no call", [&] { return user.calls() == 0; });
}

void EveryPairing::await_call(User& one, User& other, const std::set<const User*>& on_demand) {
  await(one.id().str() + " is connected to " + other.id().str(),
        [&] { return is_connected(one, other) && is_connected(other, one); });
  for (const User* user : {&one, &other})
    EXPECT_EQ(is_in_session(*user), has_sessions(*user) && !on_demand.contains(user)) << user->id().str();
}

void EveryPairing::talk_and_part(User& one, User& other) {
  // For so long after a session's last call, the server hears nobody who has not acknowledged the next.
  if (GetParam().lost == Control::acknowledgement) network.advance(media::longest_packet_delay);
  expect_conversation(one, other);
  one.hang_up();
  await_no_call(other);
  EXPECT_EQ(other.last<CallEnded>().by, CallEnded::By::remote);
}

}  // namespace mcptt::test
