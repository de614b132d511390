#pragma once

#include "stack/bodies/sdp.hpp"

namespace mcptt::bodies {

// The offers and answers of a pre-established session, at either end. One call after another negotiates
// through it as if it had a dialog of its own. Of what a call agrees, only the peer's addresses outlast it.
class StandingOffers {
 public:
  explicit StandingOffers(std::uint64_t session_id) : session_id_(session_id) {}

  // The peer's description between calls, with the one speech format in use.
  const Sdp& peer() const { return peer_; }
  // Replaces it with one that has a speech stream.
  void settle(Sdp peer);
  // Takes the addresses, and nothing else, from a description that has been accepted.
  void move_to(const Sdp& peer);

  // A description of ours as the dialog's next one. `idle` is ours between calls.
  Sdp next(Sdp sdp, const Sdp& idle);

 private:
  Sdp peer_;
  std::uint64_t session_id_;
  std::uint64_t version_ = 0;
  std::size_t last_sent_ = 0;  // a hash, since a server keeps very many of these
};

// TS 24.379 11.1.2: in a call without floor control, the control stream is the session's and not the call's.
Sdp as_a_call_sees(Sdp sdp);

// The number of the stream's m-line, from 1; 0 when there is none.
std::uint8_t line_number(const Sdp& sdp, MediaLine::Use use);

}  // namespace mcptt::bodies
