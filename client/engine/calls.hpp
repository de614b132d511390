#pragma once

#include <functional>
#include <map>

#include "client/engine/call.hpp"

namespace mcptt::client {

// The calls of one engine, and the checks before one begins.
class Calls {
 public:
  // `on_unknown` runs when the server says that it does not know us.
  Calls(Context& context, Sessions& sessions, std::function<void()> on_unknown)
      : context_(context), sessions_(sessions), on_unknown_(std::move(on_unknown)) {}

  Result<CallId> originate(Origination origination);
  void on_invite(sip::IncomingRequest request, bodies::Body body);
  void on_call_in_session(sip::CallSetup call, std::unique_ptr<Leg> leg);
  void hang_up_all();
  void give_up_unanswered();

  Result<Call*> find(CallId id);
  // The newest that matches, or null.
  Call* find_if(const std::function<bool(const Call&)>& matches);
  std::vector<CallId> live() const;

 private:
  sip::Decided<> admit(const sip::CallSetup& call, bool replaces_a_call) const;
  Call& add();

  Context& context_;
  Sessions& sessions_;
  std::function<void()> on_unknown_;
  std::uint32_t last_ = 0;
  std::map<CallId, Call> calls_;
};

// The Report for a request, when the user has given a position.
Result<std::optional<bodies::Location>> location_report(const std::optional<bodies::Coordinates>& position,
                                                        bool alert);

}  // namespace mcptt::client
