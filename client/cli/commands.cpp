#include "client/cli/commands.hpp"

#include <fmt/core.h>

#include <array>

#include "client/audio/wav_reader.hpp"
#include "client/cli/arguments.hpp"
#include "client/cli/call_commands.hpp"
#include "client/cli/service_commands.hpp"
#include "client/cli/session_commands.hpp"
#include "stack/base/text.hpp"

namespace mcptt::client {
namespace {

template <Result<> (Engine::*Action)(CallId)>
Result<> on_current_call(Console& console, Words /*words*/) {
  return console.calls.current().and_then([&](CallId call) { return (*console.engine.*Action)(call); });
}

Result<> press(Console& console, Words words) {
  return console.calls.current().and_then([&](CallId call) {
    if (words.empty()) return console.engine->request_floor(call);
    return read_priority(words.front()).and_then([&](std::uint8_t priority) {
      return console.engine->request_floor(call, priority);
    });
  });
}

Result<> release(Console& console, Words /*words*/) {
  return console.calls.current().and_then([&](CallId call) {
    return console.speaker->stop(call) ? Result<>() : console.engine->release_floor(call);
  });
}

Result<> speak(Console& console, Result<std::vector<std::int16_t>> sound) {
  if (!sound) return fail(sound);
  if (console.speaker->is_busy()) return fail("you are still speaking; release stops that");
  return console.calls.current().map([&](CallId call) {
    console.speaker->say(call, std::move(*sound), console.script.suspend_unless_typed());
  });
}

Result<> say_file(Console& console, Words words) { return speak(console, read_wav(words.front())); }

Result<> say_tone(Console& console, Words words) {
  return speak(console, read_seconds(words.front(), 1h).map(make_tone));
}

Result<> record(Console& console, Words words) { return console.listener.record(words.front()); }

Result<> wait_for_event(Console& console, Words words) {
  return read_expectation(words, console.domain).map([&](Expectation expectation) {
    console.waiter.wait(std::move(expectation), console.script.suspend());
  });
}

Result<> let_time_pass(Console& console, Words words) {
  return read_seconds(words.front()).map([&](Duration time) {
    console.waiter.sleep(time, console.script.suspend());
  });
}

Result<> show_refused(Console& console, Words /*words*/) {
  const Refused refused = console.engine->refused();
  console.output.reply({"refused",
                        "refused so far: {keys} keys, {speech_packets} speech packets, {control_packets} "
                        "control packets, {bodies} bodies",
                        {{"keys", refused.keys},
                         {"speech_packets", refused.speech_packets},
                         {"control_packets", refused.control_packets},
                         {"bodies", refused.bodies}}});
  return {};
}

Result<> quit(Console& console, Words /*words*/) {
  console.script.finish();
  return {};
}

Result<> show_help(Console& console, Words words);

struct Command {
  std::string_view name;
  std::string_view arguments;  // those in brackets may be left out; "..." allows any number
  std::string_view help;
  Result<> (*run)(Console&, Words arguments);

  std::string usage() const { return std::string(trim(fmt::format("{} {}", name, arguments))); }

  bool takes(std::size_t count) const {
    const std::size_t least = split(cut(arguments, '[').first, " ").size();
    const bool unlimited = arguments.find("...") != std::string_view::npos;
    return count >= least && (unlimited || count <= split(arguments, " ").size());
  }
};

constexpr auto commands = std::to_array<Command>({
    {"call", "TARGET [OPTION...]", "make a private call", place_call},
    {"first-to-answer", "USER,USER|alias:NAME [OPTION...]",
     "ring them all, and talk to the first who answers", call_first_to_answer},
    {"answer", "", "answer the call that rings", answer_call},
    {"decline", "", "decline the call that rings", decline_call},
    {"hangup", "", "end the call, at any stage", on_current_call<&Engine::hang_up>},
    {"hold", "", "put the call on hold", on_current_call<&Engine::hold>},
    {"resume", "", "take the call off hold", on_current_call<&Engine::resume>},
    {"press", "[PRIORITY]", "ask for the floor, or take it when your turn has come", press},
    {"release", "", "stop speaking; give up the floor, or your place in the queue", release},
    {"position", "", "ask for your place in the queue", on_current_call<&Engine::ask_queue_position>},
    {"say", "FILE.wav", "get the floor, send the file as speech, and release the floor", say_file},
    {"tone", "SECONDS", "the same with a generated sound", say_tone},
    {"record", "FILE.wav", "record the speech that arrives from now on", record},
    {"emergency", "[alert] [location=LAT,LON]", "raise the call to an emergency", raise_emergency},
    {"cancel-emergency", "[alert]", "end the emergency, which hanging up does not", cancel_emergency},
    {"activate", "ALIAS [take-over]", "take on a functional alias", activate_alias},
    {"deactivate", "ALIAS", "give it up", deactivate_alias},
    {"aliases", "[USER]", "ask which aliases you hold, or another user does", query_aliases},
    {"locate", "LAT,LON", "report where you are", report_location},
    {"forward", "TARGET", "send the call that rings to someone else", forward_call},
    {"transfer", "TARGET", "hand the other party on, unannounced", transfer_call},
    {"consult", "TARGET [OPTION...]", "hold the call, and call someone to announce a transfer", consult},
    {"complete-transfer", "[release]", "join the two; with release, end the consultation first",
     complete_transfer},
    {"remote-call", "USER CALLEE [quiet] [auto|manual|forced] [priority=NAMESPACE.N]",
     "have the user's client call the callee", request_remote_call},
    {"request-call-back", "USER [low|normal|high]", "ask the user to call you", request_call_back},
    {"cancel-call-back", "USER", "withdraw that request", cancel_call_back},
    {"call-backs", "", "list those who wait for your call", list_call_backs},
    {"call-back", "USER", "call one of them", call_back},
    {"open-session", "", "keep one more pre-established session open", open_session},
    {"close-session", "[SESSION]", "close one, and end any call in it", close_session},
    {"move-session", "[SESSION]", "give an idle one other media ports", move_session},
    {"sessions", "", "list those that are open", list_sessions},
    {"session-policy", "on-demand|pre-established", "place calls by INVITE, or by REFER in a free session",
     set_session_policy},
    {"answer-mode", "auto|manual", "answer calls at once, or let them ring", set_answer_mode},
    {"fetch-profile", "", "fetch your user profile again", fetch_profile},
    {"calls", "", "list your calls", list_calls},
    {"use", "CALL", "choose, by its number, the call that commands apply to", use_call},
    {"refused", "", "count the keys, packets and bodies that failed their protection", show_refused},
    {"wait", "EVENT [FIELD=VALUE...] [timeout=SECONDS]", "wait for an event that no earlier wait has taken",
     wait_for_event},
    {"sleep", "SECONDS", "let time pass", let_time_pass},
    {"help", "", "show this", show_help},
    {"quit", "", "end all calls, log off and exit", quit},
});

Result<> show_help(Console& console, Words /*words*/) {
  constexpr std::size_t column = 24;
  const auto show = [&](const std::string& line) {
    console.output.reply({"help", "{text}", {{"text", line}}});
  };
  show("Commands:");
  for (const Command& command : commands) {
    const bool fits = command.usage().size() < column;
    if (!fits) show("  " + command.usage());
    show(fmt::format("  {:{}}{}", fits ? command.usage() : "", column, command.help));
  }
  show("A TARGET is USER or alias:NAME. The OPTIONs of a call are:");
  show(
      "  auto|manual|forced|default no-floor no-request priority=N location=LAT,LON as=ALIAS emergency "
      "alert");
  show("  on-demand|pre-established encrypted|clear");
  show("Events and their fields:");
  for (const Report& kind : every_kind_of_report()) {
    std::string fields;
    for (const Field& field : kind.fields) (fields += ' ') += field.name;
    show(fmt::format("  {:{}}{}", kind.name, fields.empty() ? 1 : column - 1, fields));
  }
  return {};
}

}  // namespace

Result<> run_command(Console& console, Words words) {
  for (const Command& command : commands) {
    if (command.name != words.front()) continue;
    if (!command.takes(words.size() - 1)) return fail("usage: " + command.usage());
    return command.run(console, words.subspan(1));
  }
  return fail("there is no command " + words.front() + "; help lists them");
}

}  // namespace mcptt::client
