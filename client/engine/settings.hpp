#pragma once

#include <functional>
#include <optional>
#include <string>

#include "policy/profile.hpp"
#include "policy/service_config.hpp"
#include "stack/base/answer_mode.hpp"
#include "stack/base/flow.hpp"
#include "stack/base/identity.hpp"
#include "stack/keys/key_keeper.hpp"
#include "stack/media/amr_wb.hpp"
#include "stack/media/floor_timers.hpp"
#include "stack/tls/connection.hpp"

namespace mcptt::client {

// One message or packet as it was on the wire.
struct WireMessage {
  enum class Channel : std::uint8_t { sip, floor, speech, session_control };
  Channel channel;
  bool sent;
  std::string_view bytes;  // a SIP message may hold the access token
};

// How the calls that we place are signalled. Without a free pre-established session, a call is on demand.
enum class SessionPolicy : std::uint8_t { on_demand, pre_established };

// Of speech. With each, an encrypted call is answered as one.
enum class Encryption : std::uint8_t {
  when_asked,  // by the call's options
  preferred,   // our calls are encrypted whenever we have keys; calls in clear are answered
  required,    // no call is in clear
};

struct Security {
  keys::KeySource keys;  // the user's own, from the KMS
  Encryption encryption = Encryption::preferred;
  bool hide_identities = false;  // in key messages
  // The server's security identity (MDSI). With it, a CSK protects floor control and the XML.
  std::string server_identity;
  bool encrypt_xml = true;
  bool sign_xml = true;
  std::string uri_domain;  // that marks an encrypted URI; the usual one when empty
};

// The user's subscription at an IMS core.
struct SipAccount {
  std::string user;      // the private identity; when empty, the public one without its scheme
  std::string password;  // when empty, no challenge is answered
};

struct Settings {
  // TS 24.379 7.2.2 or 7.2.1
  enum class Authorisation : std::uint8_t { by_publish, by_register };

  // The server, or the proxy in front of it. All SIP uses this one flow: TCP unless the hop names another.
  NextHop server;
  // Needed for TLS: a CA file and the server's name, as tls::Trust::load() takes them.
  std::optional<tls::Trust> server_trust;
  tls::OnFailure on_tls_failure;
  PublicIdentity psi;
  // For SIP and media. With port 0, SIP takes any.
  Address local;

  McpttId user;
  PublicIdentity identity;  // the MCPTT ID when empty
  ClientId client_id;       // a random one when empty
  std::string access_token;
  Authorisation authorisation = Authorisation::by_publish;
  // For labs: write P-Asserted-Identity as an IMS core would, for a server that trusts this host.
  bool assert_identity = false;
  // Without it the client assumes that it may do anything but hide a reason, and the server decides.
  std::optional<policy::Profile> profile;
  // For the values of Resource-Priority. Without them the server writes its own.
  policy::ServiceConfig service_config;

  AnswerMode answer_mode = AnswerMode::automatic;
  // 11.1.1.2.1.2 step 9b: when set to manual, answer at once all the same if the caller asks for that.
  bool yield_to_automatic = false;
  std::size_t max_calls = 2;  // MaxCall; a further call is refused as busy, unless it is an emergency
  Duration first_to_answer_ring_time = 45s;  // 11.1.1.2.1.2 step 8d

  // When transferred, end the old call at once, as the older 11.1.8.2.2 has it. Otherwise the transferor ends
  // it, after success.
  bool end_call_before_transfer = false;
  // Report on forwarding as "forward-private-call-response", for a server that knows only that.
  bool short_forwarding_response = false;

  media::AmrWbPacking packing = media::AmrWbPacking::bandwidth_efficient;  // of our offers
  bool queueing = true;
  std::optional<std::uint8_t> floor_priority = 99;  // the highest that we will ask for
  media::FloorClientTimers floor_timers;
  std::uint32_t session_expires = 1800;  // seconds

  std::function<void(const WireMessage&)> trace;

  std::size_t sessions = 0;  // pre-established, kept open while the user is authorised
  SessionPolicy session_policy = SessionPolicy::pre_established;
  PublicIdentity session_psi;        // `psi` when empty
  std::optional<Security> security;  // without it, all is in clear
  // With it the client registers first, whichever request carries the token.
  std::optional<SipAccount> sip_account;

  // Behind a core, nothing tells the client that the node which serves it has died, so it asks. These are the
  // longest pauses between checks; 0 is for none. Left empty, they are 5 s and 30 s with `sip_account`, and
  // otherwise 0.
  std::optional<Duration> call_checks;
  std::optional<Duration> idle_checks;  // of an idle session, and of the subscription while an alias is held
};

}  // namespace mcptt::client
