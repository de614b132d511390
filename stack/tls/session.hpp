#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "stack/tls/credentials.hpp"
#include "stack/tls/trust.hpp"

struct ssl_st;

namespace mcptt::tls {

// One end of TLS 1.2 or 1.3, with no I/O: records go in through receive() and come out of take_output().
class Session {
 public:
  enum class State : std::uint8_t { handshaking, open, ended, failed };

  // With `clients`, the peer must present such a certificate. Without, it is asked for none.
  static Session as_server(const Credentials& own, const Trust* clients = nullptr);
  // `host` is the name or address that we connected to. `own` is presented if the server asks.
  static Session as_client(const Trust& server, const std::string& host, const Credentials* own = nullptr);

  // Gives the clear text that these bytes complete.
  std::string receive(std::string_view bytes);
  // It is held back until the peer has been verified.
  void send(std::string_view clear_text);
  // Tells the peer that nothing more will come.
  void close();
  // What is to go to the peer. After a failure, that is the alert.
  std::string take_output();

  State state() const { return state_; }
  const std::string& failure() const { return failure_; }
  std::size_t held_back() const { return held_back_.size(); }

 private:
  explicit Session(const Credentials* own);
  void demand(const Trust& trust, const std::string& name);
  void shake_hands();
  void note_outcome(int result);
  void give_up();

  std::unique_ptr<ssl_st, void (*)(ssl_st*)> ssl_;
  State state_ = State::handshaking;
  std::string held_back_;
  std::string failure_;
};

}  // namespace mcptt::tls
