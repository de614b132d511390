#pragma once

#include "server/media/standing_ports.hpp"
#include "server/participating/device_watch.hpp"
#include "stack/bodies/standing_offers.hpp"

namespace mcptt::server {

// The server's end of a pre-established session's media: its ports, and what was negotiated about them.
class SessionMedia {
 public:
  // `user` and `device` outlive it.
  SessionMedia(const Registry& registry, const McpttId& user, const DeviceWatch& device, StandingPorts ports,
               std::shared_ptr<protection::ControlCipher> cipher);

  StandingPorts& ports() { return ports_; }
  std::uint32_t floor_ssrc() const { return floor_ssrc_; }
  const std::shared_ptr<protection::ControlCipher>& cipher() const { return cipher_; }
  // The client's description between calls.
  const bodies::Sdp& client() const { return offers_.peer(); }
  bool can_reach(const bodies::Sdp& description) const;

  // Between calls (TS 24.379 8.2.2 and 8.3.2). The offer can be reached.
  bodies::Sdp answer(bodies::Sdp offer);
  bodies::Sdp offer();
  // At any time: the client's addresses from now on.
  void move_to(const bodies::Sdp& description, bool is_offer);

  // The offer that a REFER stands for, with or without a description of its own.
  sip::Decided<bodies::Sdp> offer_of_call(const std::optional<bodies::Sdp>& referred) const;
  // For a session that was opened without a control stream.
  void add_control_stream(const bodies::ControlStream& referred);
  // Whether a call to the client can use the session as it is. Speech is relayed untouched, so even the
  // payload type must match.
  bool suits(const bodies::Sdp& offer) const;
  // Leaves only the session's speech format in an offer that suits.
  void narrow(bodies::Sdp& offer) const;
  // Whether the client would have to be told of this description of a call, its encryption apart.
  bool differs(const bodies::Sdp& ours) const;

  // A call's description, for the session's dialog...
  bodies::Sdp in_dialog(bodies::Sdp ours);
  // ...or for a dialog that replaces it.
  void add_transport(bodies::Sdp& ours) const;
  // True when the client was told of terms that were only the call's.
  bool end_call();

 private:
  bodies::Sdp between_calls() const;
  void declare_addresses();
  void follow_ice(const bodies::Sdp& offer);

  const Registry& registry_;
  const McpttId& user_;
  const DeviceWatch& device_;
  StandingPorts ports_;
  std::shared_ptr<protection::ControlCipher> cipher_;
  bodies::StandingOffers offers_;
  std::unique_ptr<bodies::Ice> ice_;
  std::uint32_t floor_ssrc_;
  bool altered_ = false;
};

}  // namespace mcptt::server
