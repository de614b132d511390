#pragma once

#include "client/engine/call_media.hpp"

namespace mcptt::client {

// TS 24.379 6.2.1: our media as we first offer them, with floor control.
bodies::Sdp own_offer(const Settings& settings, const MediaSockets& sockets);

// One call's offers and answers (TS 24.379 6.2.1 and 6.2.2). What is agreed goes on to the media.
class Negotiation {
 public:
  Negotiation(Context& context, CallMedia& media);

  bodies::Sdp first_offer(bool floor_control, bool request_floor, bool secure);
  bodies::Sdp next_offer(bool hold);
  // Whether answer() could answer it.
  static bool accepts(Context& context, const std::optional<bodies::Sdp>& offer);
  bodies::Sdp answer(bodies::Sdp offer, bool hold);
  // False when it does not fit our last offer.
  bool take_answer(std::optional<bodies::Sdp> answer);
  // Once, after the first offer and answer. It does nothing for a call without floor control.
  void start_floor_control();

  // The a=key-mgmt of our descriptions from now on.
  void set_key_management(std::string value) { key_management_ = std::move(value); }

  // RTP/SAVP
  bool is_secure() const { return secure_; }
  bool floor_control() const { return first_control_.has_value(); }
  bool held_by_us() const { return held_by_us_; }
  bool held_by_peer() const { return held_by_peer_; }

 private:
  bodies::Sdp describe(bodies::SpeechFormat format, bool hold) const;

  void agree(const bodies::Sdp& remote, bool hold);

  Context& context_;
  CallMedia& media_;

  bodies::Sdp sent_;
  bool agreed_ = false;
  bool secure_ = false;
  std::string key_management_;
  std::optional<bodies::ControlStream> first_control_;  // the server's
  bool held_by_us_ = false;
  bool held_by_peer_ = false;
};

}  // namespace mcptt::client
