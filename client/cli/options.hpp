#pragma once

#include "client/cli/security_options.hpp"
#include "stack/security/scope.hpp"

namespace mcptt::client {

// The command line as it was typed.
struct Options {
  void declare(cli::Command& command_line);

  // Reads the files that the options name.
  Result<Settings> engine_settings() const;
  // For the server, its documents or the KMS.
  Result<std::string> access_token(const McpttId& id,
                                   security::Scope scope = security::Scope::ptt_service) const;
  Result<Url> xcap_url() const;
  // That of the user's MCPTT ID, if it has one.
  std::string home_domain(const McpttId& id) const;

  std::string server = "127.0.0.1:5060";
  std::string ca_file;
  std::string server_name;
  std::string psi;
  std::string local;

  std::string user;
  std::string domain = "mcptt.example.org";
  std::string token_file;
  std::string secret_file;
  bool by_register = false;
  std::string device = "default";
  std::string client_id;
  std::string identity;
  std::string sip_user;
  std::string sip_password_file;
  bool assert_identity = false;
  std::string profile;
  std::string service_config;
  std::string xcap_root;
  std::string xcap_ca_file;
  std::string xcap_document = "mcptt-user-profile-0.xml";

  std::string answer_mode = "auto";
  std::string packing = "bandwidth-efficient";
  std::string max_calls = "2";
  bool end_call_before_transfer = false;
  bool short_forwarding_response = false;

  std::string sessions = "0";
  std::string session_policy = "pre-established";
  std::string session_psi;
  std::string call_checks;
  std::string idle_checks;

  SecurityOptions keys;

  std::string record;
  std::string script;
  bool json = false;
  std::string trace;
};

}  // namespace mcptt::client
