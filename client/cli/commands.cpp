#include "client/cli/commands.hpp"

#include <fmt/core.h>

#include <array>

#include "client/audio/wav_reader.hpp"
#include "client/cli/arguments.hpp"
#include "client/cli/names.hpp"
#include "stack/base/text.hpp"

namespace mcptt::client {
namespace {

Result<> place_call(Console& console, Words words) {
  const auto callee = user_named(words.front(), console.domain);
  if (!callee) return fail(callee);
  return read_call_options(words.subspan(1))
      .and_then([&](const CallOptions& options) { return console.engine->call(*callee, options); })
      .map([&](CallId call) {
        console.calls.add_outgoing(call, *callee);
        console.tell(Calling{call, *callee});
      });
}

Result<> answer_call(Console& console, Words /*words*/) {
  return console.calls.ringing().and_then([&](CallId call) {
    return console.engine->answer(call).and_then([&] { return console.calls.use(call); });
  });
}

Result<> decline_call(Console& console, Words /*words*/) {
  return console.calls.ringing().and_then([&](CallId call) { return console.engine->decline(call); });
}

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
                           {"peer", entry.peer.str()},
                           {"state", stages.at(static_cast<std::size_t>(entry.stage))},
                           {"on_hold", entry.held_by_us || entry.held_by_peer},
                           {"current", call == *console.calls.current()}}});
  }
  return {};
}

Result<> use_call(Console& console, Words words) {
  return console.calls.use(CallId{parse_number<std::uint32_t>(words.front()).value_or(0)});
}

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
    {"call", "USER [auto|manual|forced|default] [no-floor] [no-request] [priority=N] [location=LAT,LON]",
     "make a private call", place_call},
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
    {"answer-mode", "auto|manual", "answer calls at once, or let them ring", set_answer_mode},
    {"calls", "", "list your calls", list_calls},
    {"use", "CALL", "choose, by its number, the call that commands apply to", use_call},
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
