#include "client/cli/call_commands.hpp"

#include <array>

#include "client/cli/arguments.hpp"
#include "client/cli/names.hpp"
#include "stack/base/text.hpp"

namespace mcptt::client {
namespace {

Result<> ring_holders(Console& console, std::string_view name, const CallOptions& options) {
  const auto alias = alias_named(name, console.domain);
  if (!alias) return fail(alias);
  return console.engine->call_first_to_answer(*alias, options).map([&](CallId call) {
    console.placed({call, alias->str(), true});
  });
}

Result<> ring_users(Console& console, std::string_view names, const CallOptions& options) {
  const auto users = users_named(names, console.domain);
  if (!users) return fail(users);
  return console.engine->call_first_to_answer(*users, options).map([&](CallId call) {
    console.placed({call, Field("", *users).value, true});
  });
}

}  // namespace

Result<> place_call(Console& console, Words words) {
  const auto target = target_named(words.front(), console.domain);
  if (!target) return fail(target);
  const auto options = read_call_options(words.subspan(1), console.domain);
  if (!options) return fail(options);
  return std::visit([&](const auto& callee) { return console.engine->call(callee, *options); }, *target)
      .map([&](CallId call) {
        console.placed({call, uri_of(*target)});
      });
}

Result<> call_first_to_answer(Console& console, Words words) {
  const auto options =
      read_call_options(words.subspan(1), console.domain, {.commencement = Commencement::manual});
  if (!options) return fail(options);
  if (options->commencement != Commencement::manual) return fail("a first-to-answer call is always manual");
  const std::string& targets = words.front();
  return names_an_alias(targets) ? ring_holders(console, targets, *options)
                                 : ring_users(console, targets, *options);
}

Result<> answer_call(Console& console, Words /*words*/) {
  return console.calls.ringing().and_then([&](CallId call) {
    return console.engine->answer(call).and_then([&] { return console.calls.use(call); });
  });
}

Result<> decline_call(Console& console, Words /*words*/) {
  return console.calls.ringing().and_then([&](CallId call) { return console.engine->decline(call); });
}

Result<> raise_emergency(Console& console, Words words) {
  const auto options = read_emergency_options(words);
  if (!options) return fail(options);
  return console.calls.current().and_then(
      [&](CallId call) { return console.engine->raise_emergency(call, options->alert, options->location); });
}

Result<> cancel_emergency(Console& console, Words words) {
  const auto alert = read_flag(words, "alert");
  if (!alert) return fail(alert);
  return console.calls.current().and_then(
      [&](CallId call) { return console.engine->cancel_emergency(call, *alert); });
}

Result<> set_answer_mode(Console& console, Words words) {
  const std::string& mode = words.front();
  if (mode != "auto" && mode != "automatic" && mode != "manual") return fail("the mode is auto or manual");
  console.engine->set_answer_mode(mode == "manual" ? AnswerMode::manual : AnswerMode::automatic);
  return {};
}

Result<> list_calls(Console& console, Words /*words*/) {
  constexpr std::array<std::string_view, 3> stages{"calling", "ringing", "connected"};
  if (console.calls.all().empty()) console.output.reply({"no_calls", "there is no call", {}});
  for (const auto& [call, entry] : console.calls.all()) {
    console.output.reply({"call",
                          "call {call} with {peer}: {state}",
                          {{"call", static_cast<std::uint32_t>(call)},
                           {"peer", entry.peer},
                           {"state", stages.at(static_cast<std::size_t>(entry.stage))},
                           {"on_hold", entry.held_by_us || entry.held_by_peer},
                           {"current", call == *console.calls.current()}}});
  }
  return {};
}

Result<> use_call(Console& console, Words words) {
  return console.calls.use(CallId{parse_number<std::uint32_t>(words.front()).value_or(0)});
}

}  // namespace mcptt::client
