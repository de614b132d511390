#pragma once

#include "tests/programs/keyed_site.hpp"

namespace mcptt::test {

// mcpttd behind a real Kamailio that runs deploy/kamailio.cfg. Each has a loopback address of its own, so
// clients, on 127.0.0.1, are not trusted. The parameter is the transport of every hop.
class CoreSite : public KeyedSite, public testing::WithParamInterface<const char*> {
 protected:
  static constexpr std::string_view core_host = "127.0.0.3";

  // With the sample users, whose password is NAME-password.
  void open_behind_core(const std::string& more = {}, const Arguments& defines = {});
  // Also restarts it. `defines` must say where mcpttd is.
  void start_core(const Arguments& defines);
  void restart_core() { start_core(core_defines_); }
  std::string core_address() const;
  // As sip:USER@ims.example.org, unless the options name another identity.
  Running subscriber(const std::string& user, const Arguments& options = {}) const;
  Running registered(const std::string& user, const Arguments& options = {}) const;
  // SIPp, with a file of scenarios/.
  Running scripted_subscriber(const std::string& scenario) const;
  // A scene of demo/, as scripts/demo.sh plays it, but all have logged on before any script begins. A secure
  // one needs the KMS.
  void play(const std::string& scene);
  // For the parts of a scene, from the last to the first.
  virtual Running log_on_for_scene(unsigned /*part*/, const std::string& user, const Arguments& options) {
    return registered(user, options);
  }
  // Between one part's being ready and the next one's start.
  virtual void await_agreement() {}

  Running core;

 private:
  Arguments core_defines_;
};

}  // namespace mcptt::test
