// Fills a database with numbered users, for scripts/bench_users.sh.
#include <fmt/core.h>

#include <cstdio>

#include "db/store.hpp"
#include "stack/base/text.hpp"
#include "stack/cli/command_line.hpp"

namespace mcptt::bench {
namespace {

constexpr std::size_t contacts = 10;

// scripts/bench_users.sh makes the same names.
std::string name_of(std::size_t user) { return fmt::format("user{:07}", user); }
std::string uri_of(std::size_t user) { return "sip:" + name_of(user) + "@mcptt.example.org"; }

// The user may call the ten that follow, or the first ones after the last.
std::string call_list(std::size_t user, std::size_t users) {
  std::string list;
  for (std::size_t i = 1; i <= contacts; ++i) {
    list += fmt::format("<PrivateCallURI><uri-entry>{}</uri-entry></PrivateCallURI>\n",
                        uri_of(i < users ? (user + i) % users : i));
  }
  return list;
}

db::Change typical_profile(std::size_t user, std::size_t users) {
  constexpr std::string_view form = R"(<?xml version="1.0" encoding="UTF-8"?>
<mcptt-user-profile xmlns="urn:3gpp:mcptt:user-profile:1.0" xmlns:cp="urn:ietf:params:xml:ns:common-policy"
 XUI-URI="{0}" user-profile-index="0">
<Status>true</Status>
<Common index="0">
<MCPTTUserID><uri-entry>{0}</uri-entry></MCPTTUserID>
<PrivateCall><PrivateCallList>
{1}</PrivateCallList>
<EmergencyCall><MCPTTPrivateRecipient>
<entry entry-info="UsePreConfigured"><uri-entry>{2}</uri-entry></entry>
<ProSeUserID-entry><User-Info-ID>000000000000</User-Info-ID></ProSeUserID-entry>
</MCPTTPrivateRecipient></EmergencyCall></PrivateCall>
</Common>
<OnNetwork index="0">
<PrivateEmergencyAlert><entry entry-info="UsePreConfigured"><uri-entry>{2}</uri-entry></entry></PrivateEmergencyAlert>
<anyExt>
<FunctionalAliasList><entry><uri-entry>sip:train-{3:05}@mcptt.example.org</uri-entry></entry></FunctionalAliasList>
<call-forwarding-condition>no-answer</call-forwarding-condition>
<call-forwarding-target>{2}</call-forwarding-target>
</anyExt>
</OnNetwork>
<cp:ruleset><cp:rule id="private-calls"><cp:actions>
<allow-private-call>true</allow-private-call>
<allow-private-call-participation>true</allow-private-call-participation>
<allow-automatic-commencement>true</allow-automatic-commencement>
<allow-manual-commencement>true</allow-manual-commencement>
<allow-private-call-media-protection>true</allow-private-call-media-protection>
<allow-emergency-private-call>true</allow-emergency-private-call>
<allow-activate-emergency-alert>true</allow-activate-emergency-alert>
<anyExt>
<allow-to-receive-private-call-from-any-user>true</allow-to-receive-private-call-from-any-user>
<allow-request-private-call-call-back>true</allow-request-private-call-call-back>
<allow-call-forwarding>true</allow-call-forwarding>
</anyExt>
</cp:actions></cp:rule></cp:ruleset>
</mcptt-user-profile>
)";
  return db::PutProfile{
      McpttId::parse(uri_of(user)).value(),
      fmt::format(form, uri_of(user), call_list(user, users), uri_of(user / 100 * 100), user / 10)};
}

// As a PUBLISH through an IMS core leaves it. The client ID is the one in the SIPp scenario.
db::Change binding_of(std::size_t user, const std::string& node) {
  const WallTime now = std::chrono::system_clock::now();
  return db::PutBinding{
      {.user = McpttId::parse(uri_of(user)).value(),
       .client = ClientId::parse("urn:uuid:f81d4fae-7dec-11d0-a765-00a0c91e6bf6").value(),
       .identity = PublicIdentity::parse("sip:" + name_of(user) + "@ims.example.org").value(),
       .authorised_at = now,
       .published_until = now + 24h,
       .entity_tag = fmt::format("{:013}", user),
       .answer_mode = AnswerMode::automatic,
       .node = node}};
}

Result<> fill(db::Store& store, std::size_t users, const std::function<db::Change(std::size_t)>& change_for) {
  std::vector<db::Change> batch;
  for (std::size_t user = 0; user < users; ++user) {
    batch.push_back(change_for(user));
    if (batch.size() < 2000 && user + 1 < users) continue;
    if (auto stored = store.apply(std::exchange(batch, {})); !stored) return stored;
  }
  return {};
}

}  // namespace
}  // namespace mcptt::bench

int main(int argc, char** argv) {
  using namespace mcptt;
  std::string url;
  std::string count;
  std::string node;
  bool bindings = false;
  cli::CommandLine command_line("bench_users", "Fills a database with numbered users.", MCPTT_VERSION);
  command_line.option("--database", "URL", url, "the database").required();
  command_line.option("--users", "N", count, "how many").required();
  command_line.flag("--bindings", bindings, "store a binding for each, and not a profile");
  command_line.option("--node", "NAME", node, "the node of a cluster that serves the bindings");
  if (const auto status = command_line.parse(argc, argv)) return *status;

  const auto users = parse_number<std::size_t>(count);
  const auto filled = db::open_store(url).and_then([&](const auto& store) -> Result<> {
    if (!users) return fail("--users takes a number");
    return bench::fill(*store, *users, [&](std::size_t user) {
      return bindings ? bench::binding_of(user, node) : bench::typical_profile(user, *users);
    });
  });
  if (!filled) fmt::print(stderr, "bench_users: {}\n", filled.error().message);
  return filled ? 0 : 1;
}
