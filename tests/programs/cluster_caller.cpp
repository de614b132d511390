#include "tests/programs/cluster_caller.hpp"

#include <fmt/core.h>
#include <poll.h>

#include <array>

namespace mcptt::test {

DirectCaller::DirectCaller(std::string_view core_host, unsigned port, unsigned nodes_port)
    : local_{*Host::parse(core_host), static_cast<std::uint16_t>(port)},
      nodes_port_(nodes_port),
      socket_(net::Socket::bind_udp(local_).value()) {}

int DirectCaller::options(const std::string& node) { return send(node, "OPTIONS", "core", {}); }

int DirectCaller::invite(const std::string& node, const std::string& caller, const std::string& callee,
                         std::string_view extension) {
  return send(
      node, "INVITE", caller,
      fmt::format("--next\r\nContent-Type: application/sdp\r\n\r\n"
                  "v=0\r\no=- 1 1 IN IP4 {0}\r\ns=-\r\nc=IN IP4 {0}\r\nt=0 0\r\n"
                  "m=audio {1} RTP/AVP 99\r\ni=speech\r\na=rtpmap:99 AMR-WB/16000\r\n\r\n"
                  "--next\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n"
                  R"(<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params>)"
                  "<session-type>private</session-type><anyExt>{2}</anyExt></mcptt-Params></mcpttinfo>\r\n"
                  "--next\r\nContent-Type: application/resource-lists+xml\r\n\r\n"
                  R"(<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>)"
                  R"(<entry uri="sip:{3}@mcptt.example.org"/></list></resource-lists>)"
                  "\r\n--next--\r\n",
                  local_.host.to_string(), local_.port + 1, extension, callee));
}

int DirectCaller::send(const std::string& node, std::string_view method, const std::string& user,
                       std::string_view body) {
  const std::string text = fmt::format(
      "{0} sip:mcptt-pf@mcptt.example.org SIP/2.0\r\nVia: SIP/2.0/UDP {1};branch=z9hG4bK{2}\r\nMax-Forwards: "
      "70\r\n"
      "From: <sip:{3}@ims.example.org>;tag={2}\r\nTo: <sip:mcptt-pf@mcptt.example.org>\r\nCall-ID: "
      "direct-{2}\r\n"
      "CSeq: 1 {0}\r\nContact: <sip:{1}>\r\nP-Asserted-Identity: <sip:{3}@ims.example.org>\r\nAnswer-Mode: "
      "Manual\r\n"
      "{4}Content-Length: {5}\r\n\r\n{6}",
      method, local_.to_string(), ++sent_, user,
      body.empty() ? "" : "Content-Type: multipart/mixed;boundary=next\r\n", body.size(), body);
  net::SocketAddress to({*Host::parse(node), static_cast<std::uint16_t>(nodes_port_)});
  EXPECT_GT(sendto(socket_.descriptor(), text.data(), text.size(), 0, to.data(), to.size()), 0);
  return sent_;
}

int DirectCaller::status_of(int request) {
  constexpr int patience_ms = 10'000;
  pollfd waiting{socket_.descriptor(), POLLIN, 0};
  while (!statuses_.contains(request) && poll(&waiting, 1, patience_ms) > 0) {
    std::array<char, 8192> block{};
    if (recv(socket_.descriptor(), block.data(), block.size() - 1, 0) <= 0) break;
    const std::string text = block.data();
    const auto name = text.find("direct-");
    if (!text.starts_with("SIP/2.0 ") || text.starts_with("SIP/2.0 100") || name == std::string::npos)
      continue;
    statuses_.emplace(std::stoi(text.substr(name + 7)), std::stoi(text.substr(8)));
  }
  return statuses_[request];
}

}  // namespace mcptt::test
