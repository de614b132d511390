#pragma once

#include "server/mcpttctl/terminal_text.hpp"
#include "server/mcpttctl/whereabouts.hpp"
#include "stack/base/identity.hpp"
#include "stack/http/client.hpp"

namespace mcptt::ctl {

// mcpttd's HTTP API. Paths lie under /api/v1/.
class AdminClient {
 public:
  static Result<std::unique_ptr<AdminClient>> open(const Whereabouts& where);
  AdminClient(Url server, std::string token, std::string domain);

  // An answer of any status is a success.
  Result<http::Response> exchange(http::Request request);
  // One line that says what the server has refused, and what to do about it.
  Error error_in(const http::Response& response) const;

  // Any answer but a 2xx is an error.
  Result<http::Response> send(http::Request request);
  Result<http::Response> send(std::string method, const std::string& path, std::string content_type = {},
                              std::string body = {});
  Result<std::string> get(const std::string& path);

  // A URI, or a bare name in the server's domain. Aliases are named in the same way.
  Result<McpttId> user_named(const std::string& name);

  // Of the latest request; 0 when it got no answer.
  std::optional<unsigned> last_status() const { return last_status_; }

 private:
  std::string server_;
  std::string token_;
  std::string domain_;
  http::Client http_;
  std::optional<unsigned> last_status_;
};

std::string path_of(const McpttId& user, std::string_view resource);

// Adds to the query of `path`, unless `value` is empty.
void add_parameter(std::string& path, std::string_view name, std::string_view value);

}  // namespace mcptt::ctl
