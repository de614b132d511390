#include "client/cli/service_commands.hpp"

#include "client/cli/arguments.hpp"
#include "client/cli/names.hpp"
#include "client/cli/service_reports.hpp"

namespace mcptt::client {

Result<> activate_alias(Console& console, Words words) {
  const auto take_over = read_flag(words.subspan(1), "take-over");
  if (!take_over) return fail(take_over);
  return alias_named(words.front(), console.domain).map([&](const FunctionalAlias& alias) {
    console.engine->activate_alias(alias, *take_over);
  });
}

Result<> deactivate_alias(Console& console, Words words) {
  return alias_named(words.front(), console.domain).map([&](const FunctionalAlias& alias) {
    console.engine->deactivate_alias(alias);
  });
}

Result<> query_aliases(Console& console, Words words) {
  const auto user =
      words.empty() ? console.engine->settings().user : user_named(words.front(), console.domain);
  return user.map([&](const McpttId& holder) { console.engine->query_aliases(holder); });
}

Result<> report_location(Console& console, Words words) {
  return read_coordinates(words.front()).and_then([&](bodies::Coordinates position) {
    return console.engine->report_location(position);
  });
}

Result<> fetch_profile(Console& console, Words /*words*/) {
  if (!console.profile_fetcher) return fail("this needs --xcap-root");
  console.profile_fetcher->fetch();
  return {};
}

Result<> forward_call(Console& console, Words words) {
  const auto target = target_named(words.front(), console.domain);
  if (!target) return fail(target);
  return console.calls.ringing().and_then(
      [&](CallId call) { return console.engine->forward(call, *target); });
}

Result<> transfer_call(Console& console, Words words) {
  const auto target = target_named(words.front(), console.domain);
  if (!target) return fail(target);
  return console.calls.current().and_then(
      [&](CallId call) { return console.engine->transfer(call, *target); });
}

Result<> consult(Console& console, Words words) {
  const auto target = target_named(words.front(), console.domain);
  if (!target) return fail(target);
  const auto options = read_call_options(words.subspan(1), console.domain);
  if (!options) return fail(options);
  const auto call = console.calls.current();
  if (!call) return fail(call);
  return console.engine->consult(*call, *target, *options).map([&](CallId consultation) {
    console.placed({consultation, uri_of(*target)}, *call);
  });
}

Result<> complete_transfer(Console& console, Words words) {
  const auto release_first = read_flag(words, "release");
  if (!release_first) return fail(release_first);
  return console.calls.announced_transfer().and_then([&](CallList::AnnouncedTransfer transfer) {
    return console.engine->complete_transfer(transfer.call, transfer.consultation, *release_first);
  });
}

Result<> request_remote_call(Console& console, Words words) {
  const auto remote = user_named(words[0], console.domain);
  if (!remote) return fail(remote);
  const auto callee = user_named(words[1], console.domain);
  if (!callee) return fail(callee);
  return read_remote_call_options(words.subspan(2)).and_then([&](const RemoteCallOptions& options) {
    return console.engine->request_remote_call(*remote, *callee, options);
  });
}

Result<> request_call_back(Console& console, Words words) {
  const auto urgency = words.size() > 1 ? read_urgency(words[1]) : Urgency::normal;
  if (!urgency) return fail(urgency);
  return user_named(words.front(), console.domain).and_then([&](const McpttId& user) {
    return console.engine->request_call_back(user, *urgency);
  });
}

Result<> cancel_call_back(Console& console, Words words) {
  return user_named(words.front(), console.domain).and_then([&](const McpttId& user) {
    return console.engine->cancel_call_back(user);
  });
}

Result<> list_call_backs(Console& console, Words /*words*/) {
  const auto waiting = console.engine->waiting_call_backs();
  if (waiting.empty()) console.output.reply({"no_call_backs", "nobody waits for your call", {}});
  for (const CallBackRequested& request : waiting) {
    console.output.reply({"waiting_call_back", "{by} waits for your call", describe(request).fields});
  }
  return {};
}

Result<> call_back(Console& console, Words words) {
  const auto user = user_named(words.front(), console.domain);
  if (!user) return fail(user);
  return console.engine->call_back(*user).map([&](CallId call) { console.placed({call, user->str()}); });
}

}  // namespace mcptt::client
