#include "config/settings.hpp"

#include <fmt/core.h>

#include "config/document.hpp"
#include "config/peers.hpp"
#include "config/protection.hpp"
#include "config/reload.hpp"
#include "config/values.hpp"
#include "config/written.hpp"
#include "stack/base/file.hpp"

namespace mcptt::config {
namespace {

using std::chrono::seconds;

constexpr std::int64_t one_day = 86'400;
constexpr std::int64_t plenty = 1'000'000'000;

Parser<std::size_t> count(std::int64_t least, std::int64_t most = plenty) {
  return number<std::size_t>(least, most);
}

void read_advertised(Section section, Settings::Sip& sip) {
  auto& advertised = sip.advertised;
  section.read("advertise", advertised, one_or_list_of(advertised_address()));
  if (advertised.empty()) return;
  if (advertised.size() == 1) advertised.resize(sip.listen.size(), AdvertisedAddress(advertised.front()));
  if (advertised.size() != sip.listen.size())
    return section.refuse("advertise",
                          "needs one address for all of sip.listen, or one for each, in its order");
  for (std::size_t i = 0; i < advertised.size(); ++i) {
    advertised[i].listener = sip.listen[i];
    const auto host = Host::parse(advertised[i].host);
    if (host && host->family() != sip.listen[i].address.host.family())
      section.refuse("advertise", fmt::format("{} is not of the address family of {}", advertised[i].host,
                                              sip.listen[i].to_string()));
  }
}

void read_sip(Section section, Settings::Sip& sip) {
  section.read("listen", sip.listen, list_of(listen_address()));
  section.read("session_expires", sip.session_expires, number<seconds>(90, one_day));  // RFC 4028 4
  section.read("max_connections", sip.max_connections, count(1));
  section.read("receive_buffer", sip.receive_buffer, count(0));
  read_advertised(section, sip);
  section.read("dscp", sip.dscp, dscp());
  section.read("probe_interval", sip.probe_interval, number<seconds>(1, 3600));
  section.read("name_servers", sip.name_servers, one_or_list_of(name_server()));
  if (sip.name_servers.size() > 3) section.refuse("name_servers", "takes at most three addresses");
}

std::optional<Settings::Ims> read_ims(Section section) {
  Settings::Ims ims;
  section.require("trusted", ims.trusted, list_of(subnet()));
  section.read("next_hop", ims.next_hop, next_hop());
  section.read("follow_registrations", ims.follow_registrations, boolean());
  return section.present() ? std::optional(ims) : std::nullopt;
}

void read_media(Section section, Settings::Media& media) {
  section.read("addresses", media.addresses, list_of(reachable_host()));
  section.read("advertise", media.advertised, list_of(reachable_host()));
  const auto same_family = [](const Host& a, const Host& b) { return a.family() == b.family(); };
  if (!media.advertised.empty() && !std::ranges::equal(media.addresses, media.advertised, same_family))
    section.refuse("advertise", "needs one address for each of media.addresses, in its order and family");
  section.read("ports", media.ports, port_range());
  section.read("port_groups", media.port_groups, count(1, 16'384));
  section.read("workers", media.workers, count(0, 1024));
  section.read("dscp", media.dscp, dscp());
  media.floor_dscp = media.dscp;
  section.read("floor_dscp", media.floor_dscp, dscp());
}

void read_auth(Section section, const std::string& folder, security::TokenTrust& auth) {
  section.read("hs256_secret_file", auth.hs256_secret, secret_file(folder));
  section.read("jwks_file", auth.jwks, key_set_file(folder));
  section.read("issuer", auth.issuer, text());
  section.read("audience", auth.audience, text());
}

void read_database(Section section, const std::string& folder, Settings::Database& database) {
  const auto parse = database_url(folder);
  database.url = parse(toml::value(database.url)).value();  // the default lies beside the file too
  section.read("url", database.url, parse);
  section.read("forget_unreadable_keys", database.forget_unreadable_keys, boolean());
  section.read("queue", database.queue, count(100));
}

void read_cluster(Section section, Settings::Cluster& cluster) {
  section.read("name", cluster.name, node_name());
  section.read("drain", cluster.drain, number<seconds>(0, one_day));
}

void read_records(Section section, Settings::Records& records) {
  const auto retention = number<std::chrono::days>(0, 36'500);
  section.read("store_calls", records.calls, boolean());
  section.read("call_days", records.call_retention, retention);
  section.read("audit_days", records.audit_retention, retention);
}

void read_admin(Section section, const std::string& folder, Settings::Admin& admin) {
  section.read("listen", admin.listen, address());
  section.read("token_file", admin.token, bearer_token_file(folder));
  section.read("read_token_file", admin.read_token, bearer_token_file(folder));
  if (admin.read_token && admin.read_token == admin.token)
    section.refuse("read_token_file", "holds the token of admin.token_file, which may also write");
  section.read("import_megabytes", admin.import_megabytes, count(1, 1'000'000));
}

void read_trace(Section section, Settings::Trace& trace) {
  section.read("users", trace.users, count(0, 1000));
  section.read("kilobytes", trace.kilobytes, count(128, 65'536));
}

void read_limits(Section section, Settings::Limits& limits) {
  section.read("calls_per_user", limits.calls_per_user, count(0));
  section.read("calls", limits.calls, count(0));
  section.read("devices_per_user", limits.devices_per_user, count(1));
  section.read("targets", limits.targets, count(1, 10'000));
  section.read("grants_per_user", limits.grants_per_user, count(1));
  section.read("sessions_per_user", limits.sessions_per_user, count(0));
}

void read_calls(Section section, Settings::Calls& calls) {
  section.read("ring_limit", calls.ring_limit, number<seconds>(1, one_day));
  section.read("default_answer_mode", calls.default_answer_mode, answer_mode());
  section.read("screen_every_call", calls.screen_every_call, boolean());
  section.read("grant_lifetime", calls.grant_lifetime, number<seconds>(1, one_day));
}

void read_sessions(Section section, Settings& settings) {
  Settings::Sessions& sessions = settings.sessions;
  section.read("psi", sessions.psi, sip_uri());
  section.read("require_resource_sharing", sessions.require_resource_sharing, boolean());
  section.read("confirm_answers", sessions.confirm_answers, boolean());
  if (sessions.require_resource_sharing && !settings.ims)
    section.refuse("require_resource_sharing", "needs [ims], since only a core shares resources");
}

void read_floor(Section section, Settings::Floor& floor) {
  section.read("max_priority", floor.max_priority, number<std::uint8_t>(1, 99));
  section.read("preemptive_priority", floor.preemptive_priority, number<std::uint8_t>(1, 255));
}

void add_alias(Section section, Settings::Aliases& aliases) {
  FunctionalAlias alias;
  auto selection = aliases.selection;
  section.require("uri", alias, functional_alias());
  section.require("selection", selection, alias_selection());
  if (!aliases.by_alias.emplace(alias, selection).second)
    section.refuse("uri", "belongs to an earlier alias");
}

Settings read_settings(Section top, const std::string& folder) {
  Settings settings;
  top.require("domain", settings.domain, domain_name());
  settings.psi = PublicIdentity::parse("sip:mcptt-pf@" + settings.domain).value_or(PublicIdentity());
  top.read("psi", settings.psi, sip_uri());
  read_sip(top.table("sip"), settings.sip);
  settings.ims = read_ims(top.table("ims"));
  read_media(top.table("media"), settings.media);
  read_auth(top.table("auth"), folder, settings.auth);
  read_database(top.table("database"), folder, settings.database);
  read_cluster(top.table("cluster"), settings.cluster);
  read_records(top.table("records"), settings.records);
  read_admin(top.table("admin"), folder, settings.admin);
  read_protection(top, folder, settings);
  read_limits(top.table("limits"), settings.limits);
  read_calls(top.table("calls"), settings.calls);
  read_sessions(top.table("sessions"), settings);
  top.table("aliases").read("selection", settings.aliases.selection, alias_selection());
  for (const auto& section : top.tables("alias")) add_alias(section, settings.aliases);
  read_floor(top.table("floor"), settings.floor);
  read_trace(top.table("trace"), settings.trace);
  top.table("log").read("level", settings.log.level, severity());
  read_peers(top, folder, settings);
  if (!settings.auth.hs256_secret && !settings.auth.jwks && !settings.auth.jwks_source)
    top.refuse("auth", "needs hs256_secret_file, jwks_file or jwks_url, to check access tokens");
  return settings;
}

std::string folder_of(const std::string& path) {
  const auto slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

tl::unexpected<Error> fail_in(const std::string& path, const Error& error) {
  return fail(fmt::format("{}:{}: {}", path, std::max(error.line, 1), error.message));
}

}  // namespace

std::vector<const Settings::Peer*> Settings::peers() const {
  std::vector<const Peer*> all;
  if (controlling) all.push_back(&*controlling);
  if (participating) all.push_back(&*participating);
  for (const auto& partner : partners) all.push_back(&partner);
  return all;
}

Result<Reading> read_settings_file(const std::string& path) {
  const auto bytes = read_file(path);
  if (!bytes) return fail(bytes);
  auto document = Document::parse(*bytes);
  if (!document) return fail_in(path, document.error());
  auto settings = read_settings(document->top(), folder_of(path));
  if (const auto verdict = document->verdict(); !verdict) return fail_in(path, verdict.error());
  return Reading{std::move(settings), written_values(*document, folder_of(path))};
}

Result<Settings> load_settings(const std::string& path) {
  return read_settings_file(path).map([](Reading&& reading) { return std::move(reading.settings); });
}

std::vector<std::string> known_keys() {
  auto document =
      Document::parse("[[partner]]\n[[alias]]").value();  // a list's keys are asked for once it has an item
  read_settings(document.top(), "./");
  return document.known_keys();
}

}  // namespace mcptt::config
