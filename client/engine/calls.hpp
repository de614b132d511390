#pragma once

#include <functional>
#include <map>

#include "client/engine/call.hpp"

namespace mcptt::client {

// The calls of one engine, and the checks before one begins.
class Calls {
 public:
  // `on_unknown` runs when the server says that it does not know us.
  Calls(Context& context, std::function<void()> on_unknown)
      : context_(context), on_unknown_(std::move(on_unknown)) {}

  Result<CallId> originate(Origination origination);
  void on_invite(sip::IncomingRequest request, bodies::Body body);
  void hang_up_all();

  Result<Call*> find(CallId id);
  // The newest that matches, or null.
  Call* find_if(const std::function<bool(const Call&)>& matches);
  std::vector<CallId> live() const;

 private:
  Result<Call*> add();

  Context& context_;
  std::function<void()> on_unknown_;
  std::uint32_t last_ = 0;
  std::map<CallId, Call> calls_;
};

// The Report for a request, when the user has given a position.
Result<std::optional<bodies::Location>> location_report(const std::optional<bodies::Coordinates>& position,
                                                        bool alert);

}  // namespace mcptt::client
