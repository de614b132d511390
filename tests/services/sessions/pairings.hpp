#pragma once

#include "tests/services/sessions/sessions.hpp"
#include "tests/system/kms.hpp"

namespace mcptt::test {

struct Pairing {
  bool caller_in_session = false;
  bool callee_in_session = false;  // and any third party
  std::optional<Control> lost;     // the first one of each call, at each device
  bool all_protected = false;
};

// Every service, whichever way each end is signalled and whichever packet is lost. A story ends with nobody
// in a call. The fixture then checks that the loss took place, that each user's sessions have lasted and are
// idle, and that nothing else is left at the server. With all protection on, it also checks that the wire has
// given nothing away.
class EveryPairing : public WithSessions, public testing::WithParamInterface<Pairing> {
 protected:
  EveryPairing();
  void TearDown() override;

  User& add_caller(const ProfileDocument& profile = trusted("alice"), const Adjust& adjust = {});
  User& add_callee(const ProfileDocument& profile, const Adjust& adjust = {});
  User& add_callee(const char* name, const Adjust& adjust = {}) { return add_callee(trusted(name), adjust); }
  User& add_desk_holder(const char* name);
  // If the user has any.
  void open_second_session(User& user);
  bool has_sessions(const User& user) { return member(user).sessions > 0; }
  void also_lose(Wire::Filter filter) { also_lost_ = std::move(filter); }

  // At once, unless packets are being lost. Throws if it does not come about.
  void await(const std::string& what, const std::function<bool()>& has_happened);
  void await_ringing(const User& user);
  void await_no_call(const User& user);
  // Each is in a session if it has one, except for `on_demand`.
  void await_call(User& one, User& other, const std::set<const User*>& on_demand = {});
  // They talk, and the first hangs up.
  void talk_and_part(User& one, User& other);

 private:
  struct Member {
    User* user;
    std::size_t sessions;
  };

  Member& member(const User& user);
  User& enrol(User& user, bool in_session);
  bool loses(const Packet& packet);
  std::size_t losses_due(const User& user) const;
  void expect_nothing_given_away() const;

  std::optional<Kms> kms_;
  std::vector<Member> members_;
  Wire::Filter also_lost_;
  std::map<Host, std::string> last_announced_;
  std::map<Host, std::set<std::string>> losses_;
};

}  // namespace mcptt::test
