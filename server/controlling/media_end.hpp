#pragma once

#include "server/media/call_description.hpp"
#include "server/media/port_pool.hpp"
#include "stack/base/random.hpp"
#include "stack/bodies/sdp.hpp"
#include "stack/sip/refusal.hpp"

namespace mcptt::server {

// The server's end of one party's media, and the offers and answers about it (RFC 3264, TS 24.380 14).
//
// Speech is relayed untouched, since it may be encrypted. So what this party is told of speech is what the
// far party said, at our address. Floor control is ours, and is negotiated with each party by itself,
// unless another server controls the call: then that passes like speech.
class MediaEnd {
 public:
  // Without a `highest_priority`, the floor is another server's.
  MediaEnd(PortGroup ports, std::optional<std::uint8_t> highest_priority, Random& random);

  const PortGroup& ports() const { return ports_; }
  // For a party at another server, once it has answered; see PortGroup::pair_with().
  bool pair_ports() { return ports_.pair_with(remote_.speech->rtp); }
  // The party's description as last agreed, with the one speech format in use.
  const bodies::Sdp& remote() const { return remote_; }

  // Whether we could send to where `description` says.
  bool can_reach(const bodies::Sdp& description) const;
  bodies::Sdp offer(const bodies::Sdp& far, bool floor_control);
  // Takes the party's answer to offer(`far`), and cuts the formats of `far` down to the chosen one.
  sip::Decided<> take_answer(bodies::Sdp answer, bodies::Sdp& far);
  // Takes the party's offer, and answers it with the far party's description.
  bodies::Sdp answer(bodies::Sdp offer, const bodies::Sdp& far, bool floor_control);

  // Whether the far party need not hear of this offer, because it changes nothing but addresses.
  bool keeps_terms(const bodies::Sdp& offer) const;
  LegDescription description(const McpttId& user, std::optional<Host> client_host) const;
  // TS 24.380 14.3.5: the last answer accepted an implicit floor request.
  bool requested_floor() const { return sent_.control && sent_.control->implicit_request; }

 private:
  bodies::Sdp with_speech_of(const bodies::Sdp& far) const;
  bodies::ControlStream control_answer(const bodies::Sdp& far) const;
  std::optional<bodies::ControlStream> control_of(const bodies::Sdp& far) const;
  bodies::Sdp numbered(bodies::Sdp sdp);

  PortGroup ports_;
  std::optional<std::uint8_t> highest_priority_;
  std::uint32_t floor_ssrc_;
  std::uint32_t spare_ssrc_;
  bodies::Sdp sent_;
  bodies::Sdp remote_;
};

sip::Refusal no_free_pair_of_ports();

}  // namespace mcptt::server
