#pragma once

#include <map>

#include "policy/emergency.hpp"
#include "server/registry/directory.hpp"
#include "server/seam/leg.hpp"

namespace mcptt::server {

// TS 24.379 G.9: the emergencies in progress between pairs of users. One outlasts the call in which it began.
class Emergencies {
 public:
  Emergencies(Clock& clock, const Directory& directory) : clock_(clock), directory_(directory) {}

  policy::PairEmergency between(const McpttId& sender, const McpttId& other) const;
  void store(const McpttId& sender, const McpttId& other, const policy::PairEmergency& state);
  std::size_t size() const { return standings_.size(); }

  // Rules on what an offer from `sender` asks for, and leaves in it what `other` is to be told. `call` is
  // null for a re-INVITE.
  Result<policy::EmergencyDecision, Rejection> decide(const policy::Profile& sender, const McpttId& other,
                                                      const policy::PairEmergency& now,
                                                      const policy::CallRequest* call, Content& offer) const;
  // The same for a partner's user, whose own system has checked the request.
  Result<policy::EmergencyDecision, Rejection> believe(const McpttId& sender, const McpttId& other,
                                                       policy::PairEmergency now,
                                                       const policy::CallRequest* call, Content& offer);

 private:
  struct Entry {
    explicit Entry(Clock& clock) : lapse(clock) {}
    policy::EmergencyStanding standing;
    Timer lapse;
  };
  using Pair = std::pair<McpttId, McpttId>;

  policy::EmergencyStanding standing(const Pair& pair) const;
  void store(const Pair& pair, const policy::EmergencyStanding& standing);
  void pass_on(const policy::EmergencyDecision& decision, const policy::Profile& sender,
               Content& offer) const;

  Clock& clock_;
  const Directory& directory_;
  std::map<Pair, Entry> standings_;
};

// What an offer says, where another node rules on it. Such a decision changes no body and is not stored.
policy::EmergencyDecision as_told(const Content& offer);

// Tells the sender what was granted, in the answer to its offer. Gives the INFO that must follow, if any.
std::optional<Content> confirm(const policy::EmergencyDecision& decision, Content& answer);

}  // namespace mcptt::server
