#pragma once

#include "stack/base/address.hpp"
#include "stack/base/identity.hpp"
#include "stack/http/client.hpp"

namespace mcptt::bench {

// The mcpttd that scripts/bench_sessions.sh has started, from whose folder we run.
class Server {
 public:
  // `profile` is Alice's, and the pattern for every user's.
  Server(std::string pid, const Host& host, std::string profile);

  const Host& host() const { return host_; }
  McpttId add_user(std::string_view name);
  std::string token_for(const McpttId& user) const;

  // The sum of the series whose names and labels begin so.
  double metric(std::string_view prefix);
  std::size_t table_size(std::string_view table);
  double resident_bytes() const;
  std::size_t open_descriptors() const;
  std::size_t descriptor_limit() const;

 private:
  std::size_t number_in(std::string_view file, std::string_view label) const;

  std::string pid_;
  Host host_;
  std::string profile_;
  std::string token_secret_;
  std::string admin_token_;
  http::Client admin_;
};

}  // namespace mcptt::bench
