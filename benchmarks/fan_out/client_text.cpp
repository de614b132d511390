#include "benchmarks/fan_out/client_text.hpp"

#include <fmt/core.h>

namespace mcptt::bench {
namespace {

Address address_of(unsigned user) { return Address::parse(fmt::format("10.0.0.{}:5060", user + 1)).value(); }

std::string_view header_of(const Datagram& message, std::string_view name) {
  const std::string_view text = message.text;
  const auto start = text.find(fmt::format("\r\n{}: ", name)) + name.size() + 4;
  return text.substr(start, text.find('\r', start) - start);
}

std::string sdp_at(const Address& client) {
  return fmt::format(
      "v=0\r\no=- 1 1 IN IP4 {0}\r\ns=-\r\nc=IN IP4 {0}\r\nt=0 0\r\nm=audio 40000 RTP/AVP 97\r\ni=speech\r\n"
      "a=rtpmap:97 AMR-WB/16000/1\r\nm=application 40002 udp MCPTT\r\na=fmtp:MCPTT mc_queueing\r\n",
      client.host.to_string());
}

std::string part(std::string_view type, std::string_view content) {
  return fmt::format("--part\r\nContent-Type: application/{}\r\n\r\n{}\r\n", type, content);
}

std::string info_part(std::string_view parameters) {
  return part("vnd.3gpp.mcptt-info+xml",
              fmt::format("<mcpttinfo><mcptt-Params>{}</mcptt-Params></mcpttinfo>", parameters));
}

Datagram complete(const Address& client, std::string_view head, std::string_view body = {}) {
  return {client, fmt::format("{}Contact: <sip:client@{}>\r\nContent-Length: {}\r\n\r\n{}", head,
                              client.to_string(), body.size(), body)};
}

Datagram request(unsigned user, std::string_view method, std::string_view call_id, std::string_view headers,
                 const std::string& parts) {
  const auto head = fmt::format(
      "{0} {1} SIP/2.0\r\nVia: SIP/2.0/UDP {2};branch=z9hG4bK{3}\r\nMax-Forwards: 70\r\nFrom: <{4}>;tag=a\r\n"
      "To: <{1}>\r\nCall-ID: {3}\r\nCSeq: 1 {0}\r\n{5}Content-Type: multipart/mixed;boundary=part\r\n",
      method, psi, address_of(user).to_string(), call_id, user_uri(user), headers);
  return complete(address_of(user), head, parts + "--part--\r\n");
}

std::string response_head(const Datagram& request, std::string_view status) {
  const auto to = header_of(request, "To");
  return fmt::format("SIP/2.0 {}\r\nVia: {}\r\nFrom: {}\r\nTo: {}{}\r\nCall-ID: {}\r\nCSeq: {}\r\n", status,
                     header_of(request, "Via"), header_of(request, "From"), to,
                     to.find(";tag=") == std::string_view::npos ? ";tag=b" : "",
                     header_of(request, "Call-ID"), header_of(request, "CSeq"));
}

}  // namespace

std::string user_uri(unsigned user) { return fmt::format("sip:user{:03}@mcptt.example.org", user); }

Datagram log_on(unsigned user, std::string_view token) {
  const auto credentials =
      fmt::format("<mcptt-access-token>{}</mcptt-access-token><mcptt-client-id>urn:uuid:{}</mcptt-client-id>",
                  token, user);
  return request(user, "REGISTER", fmt::format("log-on-{}", user), "Expires: 4294967295\r\n",
                 info_part(credentials));
}

Datagram first_to_answer_invite(unsigned call, unsigned targets) {
  std::string entries;
  for (unsigned user = 1; user <= targets; ++user)
    entries += fmt::format(R"(<entry uri="{}"/>)", user_uri(user));
  return request(
      0, "INVITE", fmt::format("call-{}", call), {},
      part("sdp", sdp_at(address_of(0))) + info_part("<session-type>first-to-answer</session-type>") +
          part("resource-lists+xml", "<resource-lists><list>" + entries + "</list></resource-lists>"));
}

Datagram response_to(const Datagram& request, std::string_view status) {
  return complete(request.peer, response_head(request, status));
}

Datagram answer_to(const Datagram& invite) {
  return complete(invite.peer, response_head(invite, "200 OK") + "Content-Type: application/sdp\r\n",
                  sdp_at(invite.peer));
}

Datagram in_dialog(const Datagram& success, std::string_view method, unsigned cseq) {
  const auto contact = header_of(success, "Contact");
  const auto head = fmt::format(
      "{0} {1} SIP/2.0\r\nVia: SIP/2.0/UDP {2};branch=z9hG4bK{3}-{0}\r\nMax-Forwards: 70\r\nFrom: {4}\r\n"
      "To: {5}\r\nCall-ID: {3}\r\nCSeq: {6} {0}\r\n",
      method, contact.substr(1, contact.find('>') - 1), success.peer.to_string(),
      header_of(success, "Call-ID"), header_of(success, "From"), header_of(success, "To"), cseq);
  return complete(success.peer, head);
}

}  // namespace mcptt::bench
