#include <array>
#include <charconv>
#include <utility>

#include "stack/bodies/sdp.hpp"

namespace mcptt::bodies {
namespace {

// Ours, because sofia-sip's sdp_print leaves out i=speech and a=sendrecv.
class SdpWriter {
 public:
  explicit SdpWriter(const Sdp& sdp)
      : sdp_(sdp),
        host_(sdp.speech    ? sdp.speech->rtp.host
              : sdp.control ? sdp.control->address.host
                            : Host()) {}

  std::string write() && {
    constexpr std::size_t room_for_a_usual_description = 512;
    text_.reserve(room_for_a_usual_description + sdp_.key_management.size());
    line("v=0");
    line("o=- ", sdp_.session_id, " ", sdp_.version, " ", host_);
    line("s=-");
    line("c=", host_);
    line("t=0 0");
    if (!sdp_.key_management.empty()) line("a=key-mgmt:", sdp_.key_management);
    if (sdp_.ice) write_ice(*sdp_.ice);
    for (const auto& place : layout_of(sdp_)) write_section(place);
    return std::move(text_);
  }

 private:
  void write_section(const MediaLine& place) {
    if (place.use == MediaLine::Use::speech && sdp_.speech && !sdp_.speech->formats.empty()) {
      write_speech(*sdp_.speech);
    } else if (place.use == MediaLine::Use::control && sdp_.control) {
      write_control(*sdp_.control);
    } else {
      line("m=", place.media, " 0 ", place.protocol, " ", place.format);
    }
  }

  void write_speech(const SpeechStream& speech) {
    put("m=audio ", speech.rtp.port, speech.secure ? " RTP/SAVP" : " RTP/AVP");
    for (const auto& format : speech.formats) put(" ", format.payload_type);
    line();
    line("i=speech");
    if (speech.bandwidth) line("b=AS:", *speech.bandwidth);
    for (const auto& format : speech.formats) {
      line("a=rtpmap:", format.payload_type, " AMR-WB/16000/1");
      if (!format.parameters.empty()) line("a=fmtp:", format.payload_type, " ", format.parameters);
    }
    if (speech.ptime) line("a=ptime:", *speech.ptime);
    if (speech.maxptime) line("a=maxptime:", *speech.maxptime);
    write_rtcp(speech);
    if (speech.ssrc) line("a=ssrc:", *speech.ssrc, " cname:", host_.to_string());
    line("a=", to_string(speech.direction));
    write_candidate(1, speech.rtp);
    write_candidate(2, speech.rtcp);
  }

  // RFC 3605
  void write_rtcp(const SpeechStream& speech) {
    if (speech.rtcp.port == 0) return;
    if (speech.rtcp.host != speech.rtp.host) {
      line("a=rtcp:", speech.rtcp.port, " ", speech.rtcp.host);
    } else if (speech.rtcp.port != speech.rtp.port + 1) {
      line("a=rtcp:", speech.rtcp.port);
    }
  }

  void write_control(const ControlStream& control) {
    line("m=application ", control.address.port, " udp MCPTT");
    if (control.address.host != host_) line("c=", control.address.host);
    bool first = true;
    const auto parameter = [&](const auto&... pieces) {
      put(std::exchange(first, false) ? "a=fmtp:MCPTT " : ";", pieces...);
    };
    if (control.queueing) parameter("mc_queueing");
    if (control.priority) parameter("mc_priority=", *control.priority);
    if (control.granted) parameter("mc_granted");
    if (control.implicit_request) parameter("mc_implicit_request");
    if (control.ssrc) parameter("mc_ssrc=", *control.ssrc);
    if (control.floor_ssrc) parameter("mc_floor_ssrc=", *control.floor_ssrc);
    if (control.no_floor_control) parameter("mc_no_floor_ctrl");
    if (!first) line();
    write_candidate(1, control.address);
  }

  void write_ice(const Ice& ice) {
    if (ice.lite) line("a=ice-lite");
    line("a=ice-ufrag:", ice.fragment);
    line("a=ice-pwd:", ice.password);
  }

  // RFC 8445 5.1.2.1, for the one host candidate
  void write_candidate(unsigned component, const Address& address) {
    constexpr std::uint64_t highest_priority = (126U << 24U) + (65535U << 8U) + 256U;
    if (!sdp_.ice || address.port == 0) return;
    line("a=candidate:1 ", component, " UDP ", highest_priority - component, " ", address.host.to_string(),
         " ", address.port, " typ host");
  }

  void line(const auto&... pieces) { put(pieces..., "\r\n"); }
  void put(const auto&... pieces) { (append(pieces), ...); }

  void append(std::string_view text) { text_ += text; }
  void append(const Host& host) {
    put(host.family() == Family::v4 ? "IN IP4 " : "IN IP6 ", host.to_string());
  }
  void append(std::uint64_t number) {
    std::array<char, 20> digits{};
    text_.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr);
  }

  const Sdp& sdp_;
  Host host_;
  std::string text_;
};

}  // namespace

std::string write_sdp(const Sdp& sdp) { return SdpWriter(sdp).write(); }

}  // namespace mcptt::bodies
