#pragma once

#include "tests/programs/site.hpp"

namespace mcptt::test {

// mcpttd behind a real Kamailio that runs deploy/kamailio.cfg. Each has a loopback address of its own, so
// clients, on 127.0.0.1, are not trusted. The parameter is the transport of every hop.
class CoreSite : public Site, public testing::WithParamInterface<const char*> {
 protected:
  static constexpr std::string_view core_host = "127.0.0.3";

  // With the sample users, whose password is NAME-password.
  void open_behind_core(const std::string& more = {}, const Arguments& defines = {});
  std::string core_address() const;
  // As sip:USER@ims.example.org, unless the options name another identity.
  Running subscriber(const std::string& user, const Arguments& options = {}) const;
  Running registered(const std::string& user, const Arguments& options = {}) const;
  // A scene of demo/, as scripts/demo.sh plays it.
  void play(const std::string& scene);

  Running core;
};

}  // namespace mcptt::test
