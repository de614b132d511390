#include <sofia-sip/sdp.h>

#include <algorithm>

#include "stack/base/text.hpp"
#include "stack/bodies/sdp.hpp"
#include "stack/bodies/sdp_parser.hpp"

// An optional attribute or parameter whose value cannot be read counts as absent.
namespace mcptt::bodies {
namespace {

std::string_view view_of(const char* text) { return text == nullptr ? std::string_view() : trim(text); }

std::string_view sdp_attribute(const sdp_attribute_t* list, std::string_view name) {
  for (; list != nullptr; list = list->a_next) {
    if (equals_ignoring_case(view_of(list->a_name), name)) return view_of(list->a_value);
  }
  return {};
}

std::optional<Host> unicast_host(std::string_view text) {
  const auto host = Host::parse(text);
  if (!host || host->octets()[0] >= (host->family() == Family::v4 ? 224 : 0xff)) return std::nullopt;
  return host;
}

std::optional<Address> stream_address(const sdp_media_t& media) {
  const auto* connection = sdp_media_connections(&media);
  if (media.m_port == 0 || connection == nullptr) return std::nullopt;
  const auto host = unicast_host(view_of(connection->c_address));
  if (!host) return std::nullopt;
  return Address{*host, static_cast<std::uint16_t>(media.m_port)};
}

// RFC 3605: a port, and perhaps "IN IP4 192.0.2.1".
Address rtcp_address(std::string_view attribute, const Address& rtp) {
  const auto [port, connection] = cut(attribute, ' ');
  return {unicast_host(connection.substr(connection.rfind(' ') + 1)).value_or(rtp.host),
          parse_number<std::uint16_t>(port).value_or(static_cast<std::uint16_t>(rtp.port + 1))};
}

std::vector<SpeechFormat> amr_wb_formats(const sdp_media_t& media) {
  std::vector<SpeechFormat> formats;
  for (const auto* map = media.m_rtpmaps; map != nullptr; map = map->rm_next) {
    const auto channels = view_of(map->rm_params);
    if (equals_ignoring_case(view_of(map->rm_encoding), "AMR-WB") && map->rm_rate == 16000 &&
        (channels.empty() || channels == "1")) {
      formats.push_back({static_cast<std::uint8_t>(map->rm_pt), std::string(view_of(map->rm_fmtp))});
    }
  }
  return formats;
}

Direction stream_direction(const sdp_media_t& media, const Host& host) {
  const bool sending = (media.m_mode & sdp_sendonly) != 0;
  const bool receiving = (media.m_mode & sdp_recvonly) != 0 && !host.is_unspecified();
  if (sending) return receiving ? Direction::sendrecv : Direction::sendonly;
  return receiving ? Direction::recvonly : Direction::inactive;
}

std::optional<std::uint32_t> application_bandwidth(const sdp_bandwidth_t* line) {
  if (line == nullptr || line->b_value > UINT32_MAX) return std::nullopt;
  return static_cast<std::uint32_t>(line->b_value);
}

std::optional<SpeechStream> read_speech(const sdp_media_t& media) {
  if (media.m_type != sdp_media_audio ||
      (media.m_proto != sdp_proto_rtp && media.m_proto != sdp_proto_srtp)) {
    return std::nullopt;
  }
  const auto rtp = stream_address(media);
  auto formats = amr_wb_formats(media);
  if (!rtp || formats.empty()) return std::nullopt;
  const auto attribute = [&](std::string_view name) { return sdp_attribute(media.m_attributes, name); };
  return SpeechStream{
      .rtp = *rtp,
      .rtcp = rtcp_address(attribute("rtcp"), *rtp),
      .secure = media.m_proto == sdp_proto_srtp,
      .formats = std::move(formats),
      .direction = stream_direction(media, rtp->host),
      .ssrc = parse_number<std::uint32_t>(cut(attribute("ssrc"), ' ').first),
      .ptime = parse_number<std::uint16_t>(attribute("ptime")),
      .maxptime = parse_number<std::uint16_t>(attribute("maxptime")),
      .bandwidth = application_bandwidth(media.m_bandwidths),
  };
}

void read_control_parameter(std::string_view parameter, ControlStream& control) {
  const auto [name, written] = cut(parameter, '=');
  const auto value = trim(written);
  const auto is = [key = trim(name)](std::string_view known) { return equals_ignoring_case(key, known); };
  if (is("mc_queueing")) control.queueing = true;
  if (is("mc_priority")) control.priority = parse_number<std::uint8_t>(value);
  if (is("mc_granted")) control.granted = true;
  if (is("mc_implicit_request")) control.implicit_request = true;
  if (is("mc_ssrc")) control.ssrc = parse_number<std::uint32_t>(value);
  if (is("mc_floor_ssrc")) control.floor_ssrc = parse_number<std::uint32_t>(value);
  if (is("mc_no_floor_ctrl")) control.no_floor_control = true;
}

std::optional<ControlStream> read_control(const sdp_media_t& media) {
  if (media.m_type != sdp_media_application || media.m_proto != sdp_proto_udp || media.m_format == nullptr ||
      !equals_ignoring_case(view_of(media.m_format->l_text), "MCPTT")) {
    return std::nullopt;
  }
  const auto address = stream_address(media);
  if (!address) return std::nullopt;
  ControlStream control{.address = *address};
  for (const auto* attribute = media.m_attributes; attribute != nullptr; attribute = attribute->a_next) {
    auto [format, rest] = cut(view_of(attribute->a_value), ' ');
    if (!equals_ignoring_case(view_of(attribute->a_name), "fmtp") || !equals_ignoring_case(format, "MCPTT"))
      continue;
    // Peers send semicolons; the ABNF of TS 24.380 has colons.
    while (!rest.empty()) {
      const auto parameter = rest.substr(0, rest.find_first_of(";:"));
      read_control_parameter(parameter, control);
      rest.remove_prefix(std::min(parameter.size() + 1, rest.size()));
    }
  }
  return control;
}

// The media level overrides the session level (RFC 8839 5.4).
std::optional<Ice> read_ice(const sdp_media_t& media) {
  const auto* session = media.m_session->sdp_attributes;
  const auto attribute = [&](std::string_view name) {
    const auto own = sdp_attribute(media.m_attributes, name);
    return std::string(own.empty() ? sdp_attribute(session, name) : own);
  };
  if (sdp_attribute(media.m_attributes, "candidate").empty()) return std::nullopt;
  Ice ice{attribute("ice-ufrag"), attribute("ice-pwd"), sdp_attribute_find(session, "ice-lite") != nullptr};
  if (ice.fragment.empty() || ice.password.empty()) return std::nullopt;
  return ice;
}

MediaLine place_of(const sdp_media_t& media, MediaLine::Use use) {
  MediaLine line{use, std::string(view_of(media.m_type_name))};
  line.protocol = media.m_proto == sdp_proto_udp ? "udp" : view_of(media.m_proto_name);
  if (media.m_rtpmaps != nullptr) line.format = std::to_string(media.m_rtpmaps->rm_pt);
  if (media.m_format != nullptr) line.format = view_of(media.m_format->l_text);
  return line;
}

MediaLine::Use read_section(const sdp_media_t& media, Sdp& sdp) {
  if (auto speech = sdp.speech ? std::nullopt : read_speech(media)) {
    sdp.speech = std::move(speech);
    sdp.ice = read_ice(media);
    // RFC 4567 3.1: the media level overrides the session level.
    if (const auto key = sdp_attribute(media.m_attributes, "key-mgmt"); !key.empty())
      sdp.key_management = key;
    return MediaLine::Use::speech;
  }
  if (const auto control = sdp.control ? std::nullopt : read_control(media)) {
    sdp.control = control;
    if (sdp.key_management.empty()) sdp.key_management = sdp_attribute(media.m_attributes, "key-mgmt");
    return MediaLine::Use::control;
  }
  return MediaLine::Use::none;
}

}  // namespace

Result<Sdp> read_sdp(std::string_view text) {
  const auto parser = SdpParser::parse(text);
  if (!parser) return fail(parser);
  const auto& session = parser->session();
  Sdp sdp{.session_id = session.sdp_origin->o_id,
          .version = session.sdp_origin->o_version,
          .key_management = std::string(sdp_attribute(session.sdp_attributes, "key-mgmt"))};
  sdp.layout.reserve(2);
  for (const auto* media = session.sdp_media; media != nullptr; media = media->m_next) {
    sdp.layout.push_back(place_of(*media, read_section(*media, sdp)));
  }
  return sdp;
}

}  // namespace mcptt::bodies
