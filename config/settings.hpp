#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "policy/alias_selection.hpp"
#include "stack/base/address.hpp"
#include "stack/base/advertised_address.hpp"
#include "stack/base/answer_mode.hpp"
#include "stack/base/flow.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/log.hpp"
#include "stack/base/next_hops.hpp"
#include "stack/base/result.hpp"
#include "stack/base/url.hpp"
#include "stack/security/token_verifier.hpp"
#include "stack/tls/credentials.hpp"
#include "stack/tls/trust.hpp"

namespace mcptt::config {

inline const Host loopback{std::array<std::uint8_t, 4>{127, 0, 0, 1}};

struct PortRange {
  std::uint16_t first = 0;
  std::uint16_t last = 0;  // included

  bool operator==(const PortRange&) const = default;
};

// What docs/configuration.md describes, one struct for each table of the file.
struct Settings {
  struct Sip {
    std::vector<ListenAddress> listen{{Protocol::udp, {loopback, 5060}}, {Protocol::tcp, {loopback, 5060}}};
    std::chrono::seconds session_expires{1800};
    std::size_t max_connections = 10'000;
    std::size_t receive_buffer = std::size_t{4} << 20U;  // 0: the system's size
    std::shared_ptr<tls::Credentials> credentials;
    std::vector<AdvertisedAddress> advertised;
    std::uint8_t dscp = 0;
    std::chrono::seconds probe_interval{10};
    std::vector<Address> name_servers;  // empty: the machine's
  };

  struct Ims {
    std::vector<Subnet> trusted;
    std::optional<NextHops> next_hop;
    std::optional<tls::Trust> certificate;  // with it, the core speaks only TLS
    bool follow_registrations = false;      // by subscribing to the reg event
  };

  struct Media {
    std::vector<Host> addresses{loopback};
    std::vector<Host> advertised;  // in SDP, in place of each of those; or empty
    PortRange ports{20'000, 29'999};
    std::size_t port_groups = 512;       // on each address
    std::optional<std::size_t> workers;  // when unset, one fewer than the usable cores
    std::uint8_t dscp = 0;               // of RTP and RTCP
    std::uint8_t floor_dscp = 0;         // of floor and session control
  };

  struct Database {
    std::string url = "sqlite:state.db";  // once loaded, its path no longer depends on the settings file
    bool forget_unreadable_keys = false;
    std::size_t queue = 100'000;  // changes and call records that may wait for it
  };

  struct Cluster {
    std::string name;                // empty: the node's SIP address stands for it
    std::chrono::seconds drain{30};  // how long SIGTERM waits for running calls
  };

  // A retention of 0 keeps records for ever.
  struct Records {
    bool calls = true;
    std::chrono::days call_retention{30};
    std::chrono::days audit_retention{365};
  };

  struct Admin {
    Address listen{loopback, 8080};
    std::optional<std::string> token;               // without one, /api/ refuses everyone
    std::shared_ptr<tls::Credentials> credentials;  // with them, only HTTPS is served
    std::optional<std::string> read_token;          // for reading only
    std::size_t import_megabytes = 1024;            // that unfinished imports may hold together
  };

  struct Trace {
    std::size_t users = 32;        // who may have one at a time
    std::size_t kilobytes = 2048;  // for each
  };

  // Where clients fetch their documents.
  struct Xcap {
    std::optional<Address> listen;
    std::shared_ptr<tls::Credentials> credentials;  // with them, only HTTPS is served
  };

  struct Limits {
    std::size_t calls_per_user = 2;  // 0: no limit
    std::size_t calls = 100'000;     // 0: no limit
    std::size_t devices_per_user = 8;
    std::size_t targets = 256;  // of a first-to-answer call
    std::size_t grants_per_user = 16;
    std::size_t sessions_per_user = 16;  // pre-established
  };

  struct Calls {
    std::chrono::seconds ring_limit{60};
    std::optional<AnswerMode> default_answer_mode;
    bool screen_every_call = false;
    std::chrono::seconds grant_lifetime{60};
  };

  // Pre-established sessions.
  struct Sessions {
    std::optional<PublicIdentity> psi;  // when it is not the general one
    bool require_resource_sharing = false;
    bool confirm_answers = false;
  };

  // For clients' CSKs.
  struct Security {
    Url kms;
    std::string kms_token_file;  // read for each request, since tokens expire
    std::string identity;        // the MDSI, as it is written
    std::string storage_key;
    std::string uri_domain = "mc1-encryption.3gppnetwork.org";
    std::size_t key_threads = 1;
    std::size_t key_queue = 256;
  };

  struct Aliases {
    policy::AliasSelection selection = policy::AliasSelection::longest_held;
    std::map<FunctionalAlias, policy::AliasSelection> by_alias;  // each [[alias]]
  };

  struct Floor {
    std::uint8_t max_priority = 99;
    std::uint8_t preemptive_priority = 10;
  };

  struct Logging {
    Severity level = Severity::info;
  };

  // Another MCPTT server: a partner system's, or a node of our own that has the other role.
  struct Peer {
    std::string domain;
    PublicIdentity psi;
    NextHops next_hop;
    std::vector<Subnet> trusted;
    std::optional<tls::Trust> certificate;
  };

  std::string domain;  // in lower case
  PublicIdentity psi;
  Sip sip;
  std::optional<Ims> ims;  // standalone without it
  Media media;
  security::TokenTrust auth;
  Database database;
  Cluster cluster;
  Records records;
  Admin admin;
  Limits limits;
  Calls calls;
  Aliases aliases;
  Floor floor;
  Logging log;
  std::vector<Peer> partners;
  // The node that has the role which this one lacks. With neither, this node has both.
  std::optional<Peer> controlling;
  std::optional<Peer> participating;
  Xcap xcap;
  Sessions sessions;
  std::optional<Security> security;
  Trace trace;

  // All three kinds.
  std::vector<const Peer*> peers() const;
};

// Reads the file and the files that it names. An error's message is whole: "PATH:LINE: cause".
Result<Settings> load_settings(const std::string& path);

// Every key that a file may hold, as "sip.listen".
std::vector<std::string> known_keys();

}  // namespace mcptt::config
