#include "client/cli/options.hpp"

#include <fmt/core.h>

#include "client/cli/arguments.hpp"
#include "client/cli/names.hpp"
#include "client/engine/digest.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"
#include "stack/net/machine.hpp"
#include "stack/security/token_issuer.hpp"
#include "stack/tls/trusted_url.hpp"

namespace mcptt::client {
namespace {

tl::unexpected<Error> bad_option(std::string_view option, std::string_view fault) {
  return fail(fmt::format("{}: {}", option, fault));
}

Result<> read_identities(const Options& options, Settings& settings) {
  const auto user = user_named(options.user, options.domain);
  if (!user) return bad_option("--user", user.error().message);
  const auto psi =
      PublicIdentity::parse(options.psi.empty() ? "sip:mcptt-pf@" + options.home_domain(*user) : options.psi);
  if (!psi) return bad_option("--psi", "this is not a sip: URI");
  const auto identity = PublicIdentity::parse(options.identity.empty() ? user->str() : options.identity);
  if (!identity) return bad_option("--identity", "this is not a sip: or tel: URI");
  const auto client =
      options.client_id.empty() ? client_id_for(*user, options.device) : ClientId::parse(options.client_id);
  if (!client) return bad_option("--client-id", "this is not a URN such as urn:uuid:...");
  settings.user = *user;
  settings.psi = *psi;
  settings.identity = *identity;
  settings.client_id = *client;
  return {};
}

Result<> read_addresses(const Options& options, Settings& settings) {
  const auto server = server_named(options.server);
  if (!server) return bad_option("--server", server.error().message);
  settings.server = *server;
  if (options.local.empty()) {
    return net::local_host_towards(server->address).map([&](const Host& host) { settings.local = {host}; });
  }
  const auto host = Host::parse(options.local);
  const auto local = host ? Address{*host} : Address::parse(options.local);
  if (!local) return bad_option("--local", "this is not an IP address, with or without a port");
  settings.local = *local;
  return {};
}

Result<> read_server_trust(const Options& options, Settings& settings) {
  if (settings.server.protocol != Protocol::tls) {
    if (options.ca_file.empty() && options.server_name.empty()) return {};
    return bad_option("--server", "with --ca-file or --server-name, this must be sips:HOST:PORT");
  }
  auto trust = tls::Trust::load(
      options.ca_file, options.server_name.empty() ? host_name_in(options.server) : options.server_name);
  if (!trust) return bad_option("--ca-file", trust.error().message);
  settings.server_trust = std::move(*trust);
  settings.on_tls_failure = [](const Address& server, std::string_view cause) {
    fmt::print(stderr, "mcptt-client: TLS with {} failed: {}\n", server.to_string(), cause);
  };
  return {};
}

Result<> read_sip_account(const Options& options, Settings& settings) {
  if (options.sip_user.empty() && options.sip_password_file.empty()) return {};
  if (!is_quotable(options.sip_user)) return bad_option("--sip-user", "this has a control character in it");
  settings.sip_account = {.user = options.sip_user};
  if (options.sip_password_file.empty()) return {};
  auto password = read_secret(options.sip_password_file);
  if (!password) return bad_option("--sip-password-file", password.error().message);
  settings.sip_account->password = std::move(*password);
  return {};
}

Result<> read_own_profile(const Options& options, Settings& settings) {
  if (options.profile.empty()) return {};
  const auto xml = read_file(options.profile);
  if (!xml) return fail(xml);
  auto profile = policy::parse_profile(*xml);
  if (!profile) return bad_option(options.profile, profile.error().describe());
  if (profile->id != settings.user)
    return bad_option(options.profile, "this is the profile of " + profile->id.str());
  settings.profile = std::move(*profile);
  return {};
}

Result<> read_service_config(const Options& options, Settings& settings) {
  if (options.service_config.empty()) return {};
  const auto xml = read_file(options.service_config);
  if (!xml) return fail(xml);
  auto config = policy::parse_service_config(*xml);
  if (!config) return bad_option(options.service_config, config.error().describe());
  settings.service_config = std::move(*config);
  return {};
}

Result<> check_xcap(const Options& options, Settings& /*settings*/) {
  if (!options.xcap_root.empty()) return options.xcap_url().map([](const Url& /*root*/) {});
  if (options.xcap_ca_file.empty() && options.xcap_document == Options().xcap_document) return {};
  return fail("--xcap-ca-file and --xcap-document need --xcap-root");
}

Result<> read_behaviour(const Options& options, Settings& settings) {
  settings.max_calls = parse_number<std::size_t>(options.max_calls).value_or(0);
  if (settings.max_calls == 0) return bad_option("--max-calls", "this must be a number from 1");
  if (options.by_register) settings.authorisation = Settings::Authorisation::by_register;
  if (options.answer_mode == "manual") settings.answer_mode = AnswerMode::manual;
  if (options.packing == "octet-aligned") settings.packing = media::AmrWbPacking::octet_aligned;
  settings.assert_identity = options.assert_identity;
  settings.end_call_before_transfer = options.end_call_before_transfer;
  settings.short_forwarding_response = options.short_forwarding_response;
  return options.access_token(settings.user).map([&](std::string token) {
    settings.access_token = std::move(token);
  });
}

Result<> read_sessions(const Options& options, Settings& settings) {
  const auto count = parse_number<std::uint8_t>(options.sessions);
  if (!count) return bad_option("--sessions", "this must be a number from 0 to 255");
  settings.sessions = *count;
  settings.session_policy = session_policy_named(options.session_policy).value_or(settings.session_policy);
  if (options.session_psi.empty()) return {};
  const auto psi = PublicIdentity::parse(options.session_psi);
  if (!psi) return bad_option("--session-psi", "this is not a sip: URI");
  settings.session_psi = *psi;
  return {};
}

Result<> read_interval(std::string_view option, const std::string& text, std::optional<Duration>& interval) {
  if (text.empty()) return {};
  const auto seconds = read_seconds(text, 1h);
  if (!seconds || (*seconds > 0s && *seconds < 100ms))
    return bad_option(option, "this must be 0, or from 0.1 to 3600 seconds");
  interval = *seconds;
  return {};
}

Result<> read_checks(const Options& options, Settings& settings) {
  return read_interval("--call-checks", options.call_checks, settings.call_checks).and_then([&] {
    return read_interval("--idle-checks", options.idle_checks, settings.idle_checks);
  });
}

Result<> read_security(const Options& options, Settings& settings) {
  auto chosen = options.keys.settings();
  if (!chosen) return fail(chosen);
  settings.security = std::move(*chosen);
  const auto token = options.access_token(settings.user, security::Scope::key_management);
  if (!token) return fail(token);
  return {};
}

}  // namespace

void Options::declare(cli::Command& command_line) {
  cli::Command& c = command_line;
  c.option("-s,--server", "SERVER", server,
           "HOST:PORT for TCP, sips:HOST:PORT, or sip:HOST:PORT;transport=udp");
  c.option("--ca-file", "FILE", ca_file, "For TLS: the authorities to trust, in place of the system's");
  c.option("--server-name", "NAME", server_name, "For TLS: the name in the certificate; by default HOST");
  c.option("-u,--user", "USER", user, "Your MCPTT ID, or a name within --domain").required();
  c.option("--domain", "DOMAIN", domain, "The domain of a --user that names none");
  c.option("--psi", "URI", psi, "The service's identity; by default sip:mcptt-pf@ your domain");
  c.option("--token-file", "FILE", token_file, "Your access token");
  c.option("--secret-file", "FILE", secret_file,
           "For labs: the server's HS256 secret, to issue a token with");
  c.flag("--register", by_register, "Present the token in REGISTER, not in PUBLISH");
  c.option("--device", "NAME", device, "Tells your clients on one machine apart");
  c.option("--client-id", "URN", client_id, "In place of the one derived from user, machine and device");
  c.option("--identity", "URI", identity, "Your public user identity; by default the MCPTT ID");
  c.option("--sip-user", "NAME", sip_user,
           "Your private identity at an IMS core; by default the public one without its scheme");
  c.option("--sip-password-file", "FILE", sip_password_file, "Register with an IMS core, with this password");
  c.flag("--assert-identity", assert_identity, "For labs: write P-Asserted-Identity, as an IMS core would");
  c.option("--local", "ADDRESS", local, "Our address, with or without a SIP port");
  c.option("--profile", "FILE", profile, "Your user profile (TS 24.484)");
  c.option("--service-config", "FILE", service_config, "The service configuration, for Resource-Priority");
  c.option("--xcap-root", "URL", xcap_root, "Fetch your user profile from this configuration server");
  c.option("--xcap-ca-file", "FILE", xcap_ca_file,
           "The authorities to trust there, in place of the system's");
  c.option("--xcap-document", "NAME", xcap_document, "The name of your profile there");
  c.option("--answer-mode", "MODE", answer_mode, "Answer at once, or ring")
      .one_of({"auto", "automatic", "manual"});
  c.option("--packing", "PACKING", packing, "Of AMR-WB in our offers")
      .one_of({"bandwidth-efficient", "octet-aligned"});
  c.option("--max-calls", "N", max_calls, "With this many calls, a further caller finds you busy");
  c.flag("--end-call-before-transfer", end_call_before_transfer,
         "When transferred, hang up before calling the target");
  c.flag("--short-forwarding-response", short_forwarding_response,
         "Report on forwarding as forward-private-call-response");
  c.option("--sessions", "N", sessions, "Keep this many pre-established sessions open");
  c.option("--session-policy", "POLICY", session_policy,
           "Place calls by INVITE, or by REFER in a free session")
      .one_of({"on-demand", "pre-established"});
  c.option("--session-psi", "URI", session_psi,
           "The identity at which sessions are opened; by default --psi");
  c.option("--call-checks", "SECONDS", call_checks,
           "Check this often that the server still has a call; by default 5 behind a core, else 0: never");
  c.option("--idle-checks", "SECONDS", idle_checks,
           "The same for an idle session, and for the news of aliases; by default 30 or 0");
  keys.declare(c);
  c.option("--record", "FILE.wav", record, "Record the speech that arrives");
  c.option("--script", "FILE", script, "Take commands from a file, not from standard input");
  c.flag("--json", json, "Print each event and error as a line of JSON");
  c.option("--trace", "FILE", trace, "Write a line for each message and burst of speech on the wire");
}

Result<Settings> Options::engine_settings() const {
  Settings settings;
  for (const auto read :
       {read_identities, read_addresses, read_server_trust, read_sip_account, read_own_profile,
        read_service_config, check_xcap, read_behaviour, read_sessions, read_checks, read_security}) {
    if (const auto outcome = read(*this, settings); !outcome) return fail(outcome);
  }
  return settings;
}

Result<std::string> Options::access_token(const McpttId& id, security::Scope scope) const {
  if (scope == security::Scope::key_management && !keys.kms_token_file.empty())
    return read_secret(keys.kms_token_file);
  if (token_file.empty() == secret_file.empty()) return fail("give either --token-file or --secret-file");
  if (!token_file.empty()) return read_secret(token_file);
  return read_secret(secret_file).map([&](const std::string& secret) {
    return security::issue_hs256(secret, id, std::chrono::system_clock::now() + 1h, {scope});
  });
}

Result<Url> Options::xcap_url() const {
  auto url = tls::trusted_url(xcap_root, xcap_ca_file);
  if (!url) return bad_option("--xcap-root", url.error().message);
  if (url->target.find('?') != std::string::npos)
    return bad_option("--xcap-root", "this cannot have a query");
  return url;
}

std::string Options::home_domain(const McpttId& id) const {
  const std::string_view own = cut(id.str(), '@').second;
  return own.empty() ? domain : std::string(own);
}

}  // namespace mcptt::client
