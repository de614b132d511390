#pragma once

#include <optional>
#include <string>
#include <vector>

#include "policy/private_call.hpp"

namespace mcptt::server {

struct Registry;
class AliasResolution;
class ControllingFunction;
class OriginatingFunction;

struct Question {
  enum class Action : std::uint8_t { call, transfer, forwarding };

  Action action = Action::call;
  McpttId from;
  McpttId to;
  bool to_alias = false;
  McpttId party;  // whose call `from` would transfer or forward; may be empty
  sip::Commencement commencement;
  std::optional<FunctionalAlias> callers_alias;
};

struct Explanation {
  struct Step {
    bool ok = true;
    std::string text;
  };

  // As the request would be answered, or for a redirection the call that follows from it.
  sip::Decided<> decision;
  std::string element;  // of a profile, or the setting, that stopped or last diverted the call
  McpttId ends_at;      // who would ring; empty for nobody, and when another server is to say
  std::string summary;
  std::vector<Step> steps;
};

// Follows a call through the checks of all three roles, and through forwarding. Nothing is sent or changed.
class Explainer {
 public:
  Explainer(const Registry& registry, const OriginatingFunction& originating,
            const ControllingFunction& controlling, AliasResolution& aliases)
      : registry_(registry), originating_(originating), controlling_(controlling), aliases_(aliases) {}

  Explanation explain(const Question& question, bool draining) &&;

 private:
  struct Target {
    McpttId name;
    bool is_alias = false;
    McpttId redirector;
  };

  bool has_room(bool draining);
  void read_wishes(const Question& question, policy::CallRequest& call);
  bool may_redirect(const Question& question, policy::CallRequest& call);
  std::optional<Target> place(policy::CallRequest& call, const Target& target, bool check_caller);
  bool resolve(policy::CallRequest& call, const Target& target);
  std::optional<Target> reach(policy::CallRequest& call);
  void rings(const policy::Profile& callee, const policy::CallRequest& call);
  bool note(const sip::Decided<>& decision, std::string if_allowed);

  const Registry& registry_;
  const OriginatingFunction& originating_;
  const ControllingFunction& controlling_;
  AliasResolution& aliases_;
  Explanation found_;
};

}  // namespace mcptt::server
