#include "tests/server/sessions/handset.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "tests/stack/media/octets.hpp"
#include "tests/system/outcome.hpp"
#include "tests/system/server.hpp"

namespace mcptt::test {

MediaSocket::MediaSocket(Network& network, const Address& local)
    : network_(network),
      socket_(must(network.add_host().open_udp(
          local, [this](const Address&, std::string_view datagram) { received_.emplace_back(datagram); },
          0))) {}

void MediaSocket::send(const Address& to, std::string_view datagram) {
  socket_->send(to, datagram);
  network_.settle();
}

std::string line_after(const Sip& message, std::string_view start) {
  const auto at = message.text.find(fmt::format("\n{}", start));
  if (at == std::string::npos) return {};
  const auto rest = at + 1 + start.size();
  return message.text.substr(rest, message.text.find('\r', rest) - rest);
}

MediaAddresses media_addresses_in(const Sip& message) {
  const Host host = Host::parse(line_after(message, "c=IN IP").substr(2)).value();
  const auto port = [&](std::string_view start) {
    return parse_number<std::uint16_t>(cut(line_after(message, start), ' ').first);
  };
  const std::uint16_t rtp = port("m=audio ").value();
  return {{host, rtp},
          {host, port("a=rtcp:").value_or(static_cast<std::uint16_t>(rtp + 1))},
          {host, port("m=application ").value_or(0)}};
}

ControlPacket::ControlPacket(std::string_view datagram)
    : wants_ack((number_in(datagram, 0, 1) & 0x10U) != 0), ssrc(number_in(datagram, 4, 4)) {
  if (number_in(datagram, 1, 1) != 204 || (number_in(datagram, 2, 2) + 1) * 4 != datagram.size())
    throw std::runtime_error("not one RTCP APP packet");
  static const std::map<std::string, std::string> kinds{{"MCPC0", "Connect"},
                                                        {"MCPC1", "Disconnect"},
                                                        {"MCPT1", "Granted"},
                                                        {"MCPT2", "Taken"},
                                                        {"MCPT5", "Idle"}};
  const auto known =
      kinds.find(fmt::format("{}{}", datagram.substr(8, 4), number_in(datagram, 0, 1) & 0x0fU));
  kind = known == kinds.end() ? "other" : known->second;
  for (std::size_t at = 12; at < datagram.size();) {
    const std::size_t size = number_in(datagram, at + 1, 1);
    fields[number_in(datagram, at, 1)] = datagram.substr(at + 2, size);
    at += (2 + size + 3) / 4 * 4;
  }
}

HandsetMedia::HandsetMedia(Network& network, const Address& first)
    : rtp(network, first),
      rtcp(network, {first.host, static_cast<std::uint16_t>(first.port + 1)}),
      control(network, {first.host, static_cast<std::uint16_t>(first.port + 2)}) {}

std::string HandsetMedia::sdp(std::string_view floor) const {
  return sdp_text(rtp.local().host.to_string(), rtp.local().port, floor);
}

void HandsetMedia::acknowledge(unsigned reason_code) {
  control.send(server.control, hex("82cc0003 11111111 4d435043 0602") + two_octets(reason_code));
}

void HandsetMedia::press() { control.send(server.control, hex("80cc0002 11111111 4d435054")); }

std::string HandsetMedia::speak() {
  std::string packet = hex("8061") + two_octets(++sequence_) + hex("00000140 a1a1a1a1 f7c0");
  rtp.send(server.rtp, packet);
  return packet;
}

void HandsetMedia::collect() {
  for (const auto& datagram : control.take_all()) inbox_.emplace_back(datagram);
}

ControlPacket HandsetMedia::take(std::string_view kind) {
  collect();
  const auto found =
      std::find_if(inbox_.begin(), inbox_.end(), [&](const ControlPacket& one) { return one.kind == kind; });
  if (found == inbox_.end())
    throw std::runtime_error(fmt::format("{} has received no {}", control.local().to_string(), kind));
  ControlPacket packet = *found;
  inbox_.erase(found);
  return packet;
}

std::vector<std::string> HandsetMedia::take_all() {
  collect();
  std::vector<std::string> kinds;
  kinds.reserve(inbox_.size());
  for (const auto& packet : std::exchange(inbox_, {})) kinds.push_back(packet.kind);
  return kinds;
}

std::size_t HandsetMedia::count(std::string_view kind) {
  const auto kinds = take_all();
  return static_cast<std::size_t>(std::count(kinds.begin(), kinds.end(), kind));
}

// RFC 3261 25.1, hvalue
std::string escaped(std::string_view text) {
  constexpr std::string_view allowed = "-_.!~*'()[]/?:+$";
  std::string value;
  for (const char c : text) {
    const auto octet = static_cast<unsigned char>(c);
    const bool plain = std::isalnum(octet) != 0 || allowed.find(c) != std::string_view::npos;
    value += plain ? std::string(1, c) : fmt::format("%{:02x}", octet);
  }
  return value;
}

std::string entry_for(std::string_view callee, std::string_view headers, const Part& body) {
  return fmt::format("{}?{}{}body={}", uri_of(callee), headers,
                     body.type.empty() ? "" : "Content-Type=" + escaped(body.type) + "&",
                     escaped(body.content));
}

Part list_of_entries(const std::vector<std::string>& entries) {
  std::vector<std::string> uris = entries;
  for (auto& uri : uris) {
    if (uri.find('&') != std::string::npos) uri = replaced(uri, "&", "&amp;");
  }
  return list_part(uris);
}

std::string Handset::write_open(const std::string& sdp, std::string_view headers, std::string_view uri) {
  return sip.write(
      "INVITE", uri.empty() ? psi : uri,
      fmt::format("Accept-Contact: *;+g.3gpp.mcptt;require;explicit\r\n"
                  "Accept-Contact: *;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\""
                  ";require;explicit\r\nSupported: timer\r\n{}",
                  headers),
      sdp.empty() ? Part{} : sdp_part(sdp));
}

const Sip& Handset::open(const std::string& sdp, std::string_view headers, std::string_view uri) {
  const Sip& response = sip.ask(write_open(sdp, headers, uri));
  sip.acknowledge(response);
  if (response.message.is_success()) use(response);
  return response;
}

void Handset::use(const Sip& success) {
  session_ = &success;
  media.server = media_addresses_in(success);
}

const Sip& Handset::in_session(std::string_view method, const std::string& sdp, std::string_view headers) {
  const Sip& response =
      sip.ask(sip.write_in_dialog(*session_, method, headers, sdp.empty() ? Part{} : sdp_part(sdp)));
  if (method == "INVITE") sip.acknowledge(response);
  return response;
}

// RFC 4538 7: the tags are named as the recipient sees them.
std::string Handset::target_dialog() const {
  const auto& message = session_->message;
  return fmt::format("{};local-tag={};remote-tag={}", message.call_id, message.to.tag(), message.from.tag());
}

std::string Handset::write_refer(const Part& body, std::string_view reference) {
  return sip.write("REFER", session_uri(),
                   fmt::format("Refer-Sub: false\r\nSupported: norefersub\r\nRequire: multiple-refer\r\n"
                               "P-Preferred-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\r\n"
                               "Target-Dialog: {}\r\n{}",
                               target_dialog(), reference),
                   body);
}

std::string Handset::write_leave(std::string_view refer_to) {
  return sip.write(
      "REFER", session_uri(),
      fmt::format("Refer-Sub: false\r\nSupported: norefersub\r\nTarget-Dialog: {}\r\nRefer-To: {}\r\n",
                  target_dialog(), refer_to));
}

ControlPacket Handset::accept_connect() {
  ControlPacket connect = media.take("Connect");
  media.acknowledge();
  return connect;
}

ControlPacket Handset::accept_disconnect() {
  ControlPacket disconnect = media.take("Disconnect");
  media.acknowledge();
  return disconnect;
}

const Sip& Handset::answer(const Sip& invite) {
  const Sip& success = sip.reply(invite, 200, {}, sdp_part(media.sdp()));
  sip.take("ACK");
  return success;
}

}  // namespace mcptt::test
