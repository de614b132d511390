#pragma once

#include "client/engine/settings.hpp"
#include "stack/base/url.hpp"
#include "stack/cli/command_line.hpp"

namespace mcptt::client {

// The part of the command line that is about keys, as it was typed.
struct SecurityOptions {
  void declare(cli::Command& command_line);

  // Nothing without a KMS. The source of the keys is left to whoever has a loop.
  Result<std::optional<Security>> settings() const;
  Result<Url> kms_url() const;

  std::string kms;
  std::string kms_ca_file;
  std::string kms_token_file;
  std::string encryption;
  bool hide_identities = false;
  std::string server_identity;
  bool no_xml_encryption = false;
  bool no_xml_signing = false;
};

}  // namespace mcptt::client
