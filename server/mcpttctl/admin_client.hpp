#pragma once

#include "stack/base/identity.hpp"
#include "stack/http/client.hpp"

namespace mcptt::ctl {

// Where the server is, as the command line has it.
struct Whereabouts {
  std::string server;
  std::string token_file;
  std::string config;
  std::string ca_file;
  std::string database;  // its URL, for a backup
};

// mcpttd's HTTP API.
class AdminClient {
 public:
  // The environment fills in what the command line leaves out.
  static Result<std::unique_ptr<AdminClient>> open(Whereabouts where);
  AdminClient(Url server, std::string token, std::string domain);

  // `path` lies under /api/v1/. Any answer but a 2xx is an error of one line.
  Result<http::Response> send(std::string method, const std::string& path, std::string content_type = {},
                              std::string body = {});
  Result<std::string> get(const std::string& path);

  // A URI, or a bare name when the server's settings have given the domain.
  Result<McpttId> user_named(const std::string& name) const;

 private:
  std::string server_;
  std::string token_;
  std::string domain_;
  http::Client http_;
};

std::string path_of(const McpttId& user, std::string_view resource);

// `text` with a space for each control character.
std::string one_line(std::string text);

}  // namespace mcptt::ctl
