#include <fmt/core.h>

#include "server/mcpttctl/assignments.hpp"
#include "server/mcpttctl/guarded_document.hpp"
#include "stack/base/encoding.hpp"

namespace mcptt::ctl {
namespace {

constexpr OptionRow patch_option{"--patch", "FILE", "Apply this JSON merge patch first; - is standard input"};

Result<boost::json::object> read_patch_file(const Invocation& given) {
  if (!given.has(patch_option.name)) return boost::json::object();
  const std::string path = given.value(patch_option.name);
  const auto text = read_input(path).and_then([](const std::string& bytes) { return decode_text(bytes); });
  if (!text) return fail(text);
  boost::json::error_code error;
  auto patch = boost::json::parse(*text, error);
  if (patch.is_object()) return std::move(patch.get_object());
  return fail(fmt::format("{}: {}", path,
                          error ? "this is not JSON: " + error.message() : "a patch is a JSON object"));
}

Result<http::Request> patch_request(AdminClient& server, const Invocation& given, const McpttId& user,
                                    std::span<const Assignment> assignments,
                                    const boost::json::object& profile) {
  auto patch = read_patch_file(given);
  if (!patch) return fail(patch);
  return add_to_patch(server, assignments, profile, *patch).map([&] {
    return http::Request{"PATCH",
                         path_of(user, "profile"),
                         {{"Content-Type", "application/merge-patch+json"}},
                         serialize(*patch)};
  });
}

// The patch is worked out from the profile as it was read, so it holds only while that is unchanged.
Result<Exit> change_profile(AdminClient& server, const Invocation& given, const McpttId& user,
                            std::span<const Assignment> assignments) {
  const auto read = server.send("GET", path_of(user, "profile?format=json"));
  if (!read) return fail(read);
  const auto before = parse_object(read->body);
  if (!before) return fail(before);
  const auto request = patch_request(server, given, user, assignments, *before);
  if (!request) return fail(request);
  const auto response = server.send(guarded(*request, given, etag_of(*read)));
  if (!response) return fail(response);
  const bool same = etag_of(*response) == etag_of(*read);
  return parse_object(response->body).map([&](const boost::json::object& after) {
    return report(given,
                  same ? fmt::format("The profile of {} was so already.", user.str())
                       : fmt::format("Changed the profile of {}.", user.str()),
                  after);
  });
}

Result<Exit> show_or_change_profile(AdminClient& server, const Invocation& given) {
  const auto assignments = parse_assignments(std::span(given.arguments).subspan(1));
  if (!assignments) return misuse(assignments.error().message);
  if (!assignments->empty() && (given.has(put_option.name) || given.has(etag_option.name)))
    return misuse("FIELD=VALUE does not go with --put or --etag");
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  if (!assignments->empty() || given.has(patch_option.name))
    return change_profile(server, given, *user, *assignments);
  if (given.json && given.options.empty()) {
    return server.get(path_of(*user, "profile?format=json"))
        .and_then(parse_object)
        .map([&](const boost::json::object& profile) { return report(given, "", profile); });
  }
  return show_or_replace(server, given, path_of(*user, "profile"),
                         "application/vnd.3gpp.mcptt-user-profile+xml");
}

Result<Exit> create_user(AdminClient& server, const Invocation& given) {
  const auto assignments = parse_assignments(std::span(given.arguments).subspan(1));
  if (!assignments) return misuse(assignments.error().message);
  const auto user = server.user_named(given.arguments.front());
  if (!user) return fail(user);
  auto request = patch_request(server, given, *user, *assignments, {});
  if (!request) return fail(request);
  request->headers.push_back({"If-None-Match", "*"});
  const auto response = server.send(std::move(*request));
  if (server.last_status() == 412U)
    return fail(user->str() + " exists already; change the user with profile");
  if (!response) return fail(response);
  return parse_object(response->body).map([&](const boost::json::object& profile) {
    return report(given, fmt::format("Created {}.", user->str()), profile);
  });
}

}  // namespace

Subcommands profile_commands() {
  return {
      {.name = "profile",
       .arguments = "USER [FIELD=VALUE...]",
       .summary = "Print a user's profile, or change it",
       .details = "It prints the XML as it is stored, or with --json the fields that can be changed. A "
                  "permission goes by\n"
                  "its own name, and takes yes or no. A list takes names with commas, and also += and -=. An "
                  "empty VALUE\n"
                  "clears a field. XML that no field stands for is kept. If someone else changes the profile "
                  "in the\n"
                  "meantime, nothing is changed.",
       .examples = {"alice --json", "dave allow-call-transfer=yes private_call_list+=carol",
                    "dave --patch change.json", "dave --put dave.xml --if-match \"$etag\""},
       .options = {patch_option, put_option, etag_option, if_match_option},
       .run = show_or_change_profile},
      {.name = "create",
       .arguments = "USER [FIELD=VALUE...]",
       .summary = "Add a user",
       .details =
           "The fields are those of profile. A permission that is not given is not granted. It fails if the\n"
           "user exists.",
       .examples =
           {"erin display_name='Erin Okafor' allow-private-call=yes allow-private-call-participation=yes "
            "allow-automatic-commencement=yes",
            "erin --patch driver.json"},
       .options = {patch_option},
       .run = create_user},
  };
}

}  // namespace mcptt::ctl
