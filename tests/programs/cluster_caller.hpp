#pragma once

#include <map>

#include "tests/programs/site.hpp"

namespace mcptt::test {

// Sends single requests by UDP from the core's host, for what our client or the dispatcher would never send.
class DirectCaller {
 public:
  DirectCaller(std::string_view core_host, unsigned port, unsigned nodes_port);

  // Each gives the request's number. `extension` is the content of anyExt.
  int options(const std::string& node);
  int invite(const std::string& node, const std::string& caller, const std::string& callee,
             std::string_view extension = {});
  // The first above 100, or 0 if none comes.
  int status_of(int request);

 private:
  int send(const std::string& node, std::string_view method, const std::string& user, std::string_view body);

  Address local_;
  unsigned nodes_port_;
  net::Socket socket_;
  int sent_ = 0;
  std::map<int, int> statuses_;
};

}  // namespace mcptt::test
