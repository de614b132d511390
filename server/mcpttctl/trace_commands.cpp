#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "server/mcpttctl/ladder.hpp"
#include "server/mcpttctl/listing.hpp"
#include "server/mcpttctl/time_span.hpp"

namespace mcptt::ctl {
namespace {

Result<Exit> start_trace(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  const auto seconds = parse_span(given.value("--for")).value_or(1h).count();
  const std::string body = serialize(boost::json::object{{"seconds", seconds}});
  return server.send("PUT", path_of(*user, "trace"), "application/json", body).map([&](const auto&) {
    return report(given, fmt::format("Tracing {} on this node for {} s.", user->str(), seconds),
                  {{"mcptt_id", user->str()}, {"active", true}, {"seconds", seconds}});
  });
}

Result<Exit> end_trace(AdminClient& server, const Invocation& given) {
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  return server.send("DELETE", path_of(*user, "trace")).map([&](const auto&) {
    return report(given, fmt::format("The trace of {} is off, and discarded.", user->str()),
                  {{"mcptt_id", user->str()}, {"active", false}});
  });
}

Result<Exit> list_traces(AdminClient& server, const Invocation& given) {
  return print_list(server, given,
                    {.path = "traces",
                     .columns = "mcptt_id active until entries octets dropped",
                     .if_empty = "Nobody is traced on this node. Begin with: trace on USER"});
}

// A new file is for its owner alone, since it tells who called whom.
Result<> write_capture(const std::string& path, std::string_view octets) {
  const mode_t before = umask(S_IRWXG | S_IRWXO);
  std::FILE* file = std::fopen(path.c_str(), "wb");
  umask(before);
  const bool written = file != nullptr && std::fwrite(octets.data(), 1, octets.size(), file) == octets.size();
  const bool closed = file != nullptr && std::fclose(file) == 0;
  if (written && closed) return {};
  return fail(fmt::format("cannot write {}: {}", path, std::strerror(errno)));
}

Result<Exit> save_capture(AdminClient& server, const Invocation& given, const std::string& path) {
  const auto capture = server.get(path);
  if (!capture) return fail(capture);
  const std::string file = given.value("--pcap");
  if (file == "-") {
    if (std::fwrite(capture->data(), 1, capture->size(), stdout) == capture->size()) return Exit::done;
    return fail("cannot write to standard output");
  }
  return write_capture(file, *capture).map([&] {
    return report(given, fmt::format("Wrote {} octets to {}.", capture->size(), file),
                  {{"file", http::valid_utf8(file)}, {"octets", capture->size()}});
  });
}

Result<Exit> print_trace(AdminClient& server, const Invocation& given, const std::string& path) {
  std::vector<boost::json::object> parties;
  std::vector<boost::json::object> items;
  std::uint64_t dropped = 0;
  const auto fetched = for_each_page(server, path, [&](const boost::json::object& page) {
    for (const auto& party : objects_in(page, "parties")) {
      const auto same = [&](const auto& known) { return text_of(known, "id") == text_of(party, "id"); };
      if (std::ranges::none_of(parties, same)) parties.push_back(party);
    }
    std::ranges::move(objects_in(page, "items"), std::back_inserter(items));
    dropped = parse_number<std::uint64_t>(text_of(page, "dropped")).value_or(0);
    return true;
  });
  if (!fetched) return fail(fetched);
  if (given.json) {
    report(given, "",
           {{"parties", boost::json::array(parties.begin(), parties.end())},
            {"dropped", dropped},
            {"items", boost::json::array(items.begin(), items.end())}});
  } else if (items.empty()) {
    fmt::print(stderr, "The trace holds nothing yet. It keeps only what happens after it is switched on.\n");
  } else {
    if (dropped > 0) fmt::print("{} earlier entries have been dropped for lack of room.\n", dropped);
    print_ladder(parties, items, given.has("--full"));
  }
  return items.empty() ? Exit::no : Exit::done;
}

Result<Exit> show_trace(AdminClient& server, const Invocation& given) {
  if (given.arguments.empty() && !given.has("--call-id")) return misuse("give a USER, or --call-id");
  std::string path = "ladder";
  if (!given.arguments.empty()) {
    const auto user = server.user_named(given.arguments.front());
    if (!user) return fail(user);
    path = path_of(*user, "trace");
  }
  if (given.has("--pcap")) path += ".pcap";
  add_parameter(path, "limit", given.has("--pcap") ? "" : "1000");
  add_parameter(path, "call_id", given.value("--call-id"));
  return given.has("--pcap") ? save_capture(server, given, path) : print_trace(server, given, path);
}

}  // namespace

Subcommands trace_commands() {
  return {
      {.name = "trace on",
       .arguments = "USER",
       .summary = "Begin to keep a user's messages",
       .details =
           "This node keeps the user's SIP and floor messages and its decisions, without tokens and keys.",
       .examples = {"dave", "dave --for 10m"},
       .options = {{"--for", "SPAN", "For how long, as 10m or 2h; by default 1h"}},
       .run = start_trace},
      {.name = "trace off",
       .arguments = "USER",
       .summary = "End a user's trace, and discard it",
       .details = "To keep it, save it first with trace show --pcap.",
       .examples = {"dave"},
       .run = end_trace},
      {.name = "trace list",
       .summary = "List the traces",
       .details =
           "One that is no longer active can still be shown. DROPPED counts entries that had to give way.",
       .examples = {""},
       .options = {csv_option},
       .run = list_traces},
      {.name = "trace show",
       .arguments = "[USER]",
       .summary = "Show a trace as a ladder, or save it as a pcap",
       .details = "With --call-id and no USER, it shows that call from every trace that has it. A * marks a "
                  "decision\n"
                  "of the server.",
       .examples = {"dave", "--call-id 7f3k1 --full", "dave --pcap dave.pcap"},
       .options = {{"--call-id", "CALL-ID", "Only this call, as calls and call-records name it"},
                   {"--full", "", "With the text of each message"},
                   {"--pcap", "FILE", "Write it here, for Wireshark; - is standard output", "", "--full"}},
       .run = show_trace},
  };
}

}  // namespace mcptt::ctl
