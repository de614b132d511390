#pragma once

#include "stack/base/clock.hpp"
#include "stack/sip/message.hpp"
#include "stack/sip/writer.hpp"

namespace mcptt::sip {

// RFC 4028, for one session.
class SessionTimer {
 public:
  static constexpr std::uint32_t shortest_interval = 90;

  struct Settings {
    std::uint32_t interval = 1800;  // seconds
    // Who refreshes when a request leaves it to us. In MCPTT it is the client on both legs.
    bool prefer_to_refresh = false;
  };
  class User {
   public:
    virtual void on_refresh_due() = 0;
    virtual void on_session_expired() = 0;

   protected:
    ~User() = default;
  };

  SessionTimer(Clock& clock, Settings settings, User& user);

  // 9: such a request gets 422.
  static bool too_short(const Message& request);

  // 7.1 and 7.4: for an INVITE or UPDATE that we send.
  void add_to_request(Draft& request) const;
  // 7.3: takes up the Min-SE of a 422. False when trying again would change nothing.
  bool lengthen(const Message& response);
  // 7.2: restarts the timer.
  void on_success(const Message& response);
  // 10: a passing fault should not cost the call, so the refresh is tried once more.
  void on_refresh_failed();
  // 9: completes our 2xx to an INVITE or UPDATE, and restarts the timer.
  void add_to_response(Draft& response, const Message& request);
  void stop();

 private:
  void restart();

  Settings settings_;
  User& user_;
  std::uint32_t interval_;
  std::uint32_t minimum_ = shortest_interval;
  unsigned lengthened_ = 0;
  bool we_refresh_ = false;
  bool retried_ = false;
  Timer refresh_;
  Timer expiry_;
};

}  // namespace mcptt::sip
