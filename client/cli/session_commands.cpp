#include "client/cli/session_commands.hpp"

#include "client/cli/names.hpp"
#include "stack/base/text.hpp"

namespace mcptt::client {
namespace {

// The one with that number, or else the only one.
Result<SessionId> chosen_session(const Engine& engine, Words words) {
  if (!words.empty()) return SessionId{parse_number<std::uint32_t>(words.front()).value_or(0)};
  const auto open = engine.sessions();
  if (open.empty()) return fail("no session is open");
  if (open.size() > 1) return fail("several sessions are open; give the number of one");
  return open.front();
}

}  // namespace

Result<> open_session(Console& console, Words /*words*/) {
  console.engine->open_session();
  return {};
}

Result<> close_session(Console& console, Words words) {
  return chosen_session(*console.engine, words).and_then([&](SessionId session) {
    return console.engine->close_session(session);
  });
}

Result<> move_session(Console& console, Words words) {
  return chosen_session(*console.engine, words).and_then([&](SessionId session) {
    return console.engine->move_session(session);
  });
}

Result<> list_sessions(Console& console, Words /*words*/) {
  const auto open = console.engine->sessions();
  if (open.empty()) console.output.reply({"no_sessions", "no session is open", {}});
  for (const SessionId session : open) {
    console.output.reply(
        {"session", "session {session} is open", {{"session", static_cast<std::uint32_t>(session)}}});
  }
  return {};
}

Result<> set_session_policy(Console& console, Words words) {
  const auto policy = session_policy_named(words.front());
  if (!policy) return fail("the policy is on-demand or pre-established");
  console.engine->set_session_policy(*policy);
  return {};
}

}  // namespace mcptt::client
