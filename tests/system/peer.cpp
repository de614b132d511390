#include "tests/system/peer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "stack/base/text.hpp"
#include "stack/sip/parser.hpp"
#include "stack/sip/refusal.hpp"
#include "tests/system/outcome.hpp"
#include "tests/system/user.hpp"

namespace mcptt::test {
namespace {

std::string copied(const Sip& source, std::initializer_list<std::string_view> names) {
  std::string lines;
  for (const auto name : names) {
    for (const auto& header : source.message.headers) {
      if (equals_ignoring_case(header.name, name)) lines += fmt::format("{}: {}\r\n", name, header.value);
    }
  }
  return lines;
}

// A CANCEL, or the ACK of a failure, which takes its To from `to`.
std::string hop_by_hop(std::string_view method, const Sip& invite, const Sip& to) {
  return fmt::format("{} {} SIP/2.0\r\n{}{}CSeq: {} {}\r\nContent-Length: 0\r\n\r\n", method,
                     invite.message.request_uri, copied(invite, {"Via", "From", "Call-ID"}),
                     copied(to, {"To"}), invite.message.cseq, method);
}

bool answers(const Sip& response, const Sip& request) {
  return !response.message.is_request() && request.message.is_request() &&
         response.message.call_id == request.message.call_id &&
         response.header("CSeq") == request.header("CSeq");
}

}  // namespace

Sip::Sip(std::string bytes, Protocol by, const Address& source)
    : text(std::move(bytes)), message(sip::parse(text).message), protocol(by), from(source) {}

std::string Sip::kind() const {
  return message.is_request() ? std::string(message.method_name)
                              : fmt::format("{} {}", message.status, message.method_name);
}

std::string Sip::code() const { return code_of(sip::read_refusal(message)); }

bodies::Body Sip::body() const { return must(bodies::read_body(message.content_type(), message.body)); }

Peer::Peer(Network& network, const Address& local, const Address& remote, Protocol protocol)
    : network_(network), loop_(network.add_host()), local_(local), remote_(remote), protocol_(protocol) {
  const auto receive = [this](const Address& from, std::string_view datagram) {
    if (!trim(datagram).empty())
      inbox_.push_back(&received_.emplace_back(std::string(datagram), Protocol::udp, from));
  };
  socket_ = must(loop_.open_udp(local, receive, 0));
  const auto accept = [this](auto socket) {
    auto session = tls.accept(socket->remote().host);
    adopt(std::move(socket), std::move(session));
  };
  if (protocol != Protocol::udp) listener_ = must(loop_.listen_tcp(local, accept));
}

Peer::Stream& Peer::adopt(std::unique_ptr<TcpConnection> socket, std::optional<tls::Session> session) {
  if (session) socket = tls::protect(std::move(socket), std::move(*session), loop_.clock());
  Stream& stream = streams_.emplace_back(Stream{std::move(socket), {}});
  const auto received = [this, &stream](std::string_view bytes) {
    stream.framer.feed(bytes);
    while (const auto frame = stream.framer.next()) {
      if (frame->text.empty()) continue;
      inbox_.push_back(&received_.emplace_back(std::string(frame->text), protocol_, stream.socket->remote()));
    }
  };
  stream.socket->start({.received = received, .closed = [&stream] { stream.open = false; }});
  return stream;
}

std::string Peer::via() {
  return fmt::format("Via: SIP/2.0/{} {};branch=z9hG4bK{};rport\r\nMax-Forwards: 70\r\n",
                     protocol_ == Protocol::tls   ? "TLS"
                     : protocol_ == Protocol::tcp ? "TCP"
                                                  : "UDP",
                     local_.to_string(), loop_.random().token());
}

std::string Peer::ending(std::string_view headers, const Part& body) const {
  const auto contact =
      fmt::format("Contact: <sip:peer@{}{}>\r\n", local_.to_string(),
                  protocol_ == Protocol::udp ? "" : ";transport=" + std::string(to_string(protocol_)));
  const bool has_contact =
      headers.starts_with("Contact:") || headers.find("\nContact:") != std::string_view::npos;
  return fmt::format("{}{}{}Content-Length: {}\r\n\r\n{}", has_contact ? "" : contact, headers,
                     body.type.empty() ? "" : "Content-Type: " + body.type + "\r\n", body.content.size(),
                     body.content);
}

std::string Peer::write(std::string_view method, std::string_view uri, std::string_view headers,
                        const Part& body) {
  const auto to = method == "REGISTER" ? std::string_view(identity) : uri;
  const auto start = fmt::format("{} {} SIP/2.0\r\n{}", method, uri, via());
  const auto tag = loop_.random().token();
  return fmt::format("{}From: <{}>;tag={}\r\nTo: <{}>\r\nCall-ID: call-{}\r\nCSeq: {} {}\r\n{}{}", start,
                     identity, tag, to, tag, ++cseq_, method, usual_headers, ending(headers, body));
}

std::string Peer::write_in_dialog(const Sip& success, std::string_view method, std::string_view headers,
                                  const Part& body) {
  const bool we_answered = success.from == local_;
  const auto is_its_request = [&](const Sip& one) { return answers(success, one); };
  const Sip& other_end =
      we_answered ? *std::find_if(received_.begin(), received_.end(), is_its_request) : success;
  return fmt::format("{} {} SIP/2.0\r\n{}From: {}\r\nTo: {}\r\nCall-ID: {}\r\nCSeq: {} {}\r\n{}{}", method,
                     other_end.message.contact.value().uri, via(),
                     success.header(we_answered ? "To" : "From"), success.header(we_answered ? "From" : "To"),
                     success.message.call_id, method == "ACK" ? success.message.cseq : ++cseq_, method,
                     usual_headers, ending(headers, body));
}

std::string Peer::write_cancel(const Sip& invite) { return hop_by_hop("CANCEL", invite, invite); }

const Sip& Peer::send(const std::string& text) { return transmit(text, protocol_, remote_); }

const Sip& Peer::ask(const std::string& text) {
  const Sip& request = send(text);
  const auto response =
      std::find_if(inbox_.rbegin(), inbox_.rend(), [&](const Sip* one) { return answers(*one, request); });
  if (response == inbox_.rend()) throw std::runtime_error("no response to " + text);
  const Sip& last = **response;
  std::erase_if(inbox_, [&](const Sip* one) { return answers(*one, request); });
  return last;
}

const Sip& Peer::reply(const Sip& request, int status, std::string_view headers, const Part& body,
                       std::string_view tag) {
  const auto to = request.header("To") + (request.message.to.tag().empty() ? ";tag=" + std::string(tag) : "");
  return transmit(fmt::format("SIP/2.0 {} Whatever\r\n{}To: {}\r\n{}", status,
                              copied(request, {"Via", "Record-Route", "From", "Call-ID", "CSeq"}), to,
                              ending(headers, body)),
                  request.protocol, request.from);
}

const Sip& Peer::acknowledge(const Sip& response, const Part& body) {
  if (response.message.is_success()) return send(write_in_dialog(response, "ACK", {}, body));
  const auto invite =
      std::find_if(sent_.begin(), sent_.end(), [&](const Sip& one) { return answers(response, one); });
  return send(hop_by_hop("ACK", *invite, response));
}

const Sip& Peer::transmit(const std::string& text, Protocol protocol, const Address& to) {
  if (protocol == Protocol::udp) {
    socket_->send(to, text);
  } else {
    const auto known = std::find_if(streams_.begin(), streams_.end(), [&](const Stream& one) {
      return one.open && one.socket->remote() == to;
    });
    outgoing_ =
        known != streams_.end() ? &*known : &adopt(loop_.connect_tcp(local_.host, to), tls.connect(to.host));
    outgoing_->socket->send(text);
  }
  const Sip& sent = sent_.emplace_back(text, protocol, local_);
  network_.settle();
  return sent;
}

const Sip& Peer::take(std::string_view kind) {
  const auto found =
      std::find_if(inbox_.begin(), inbox_.end(), [&](const Sip* one) { return one->kind() == kind; });
  if (found == inbox_.end()) {
    std::string others;
    for (const auto* one : inbox_) others += " [" + one->kind() + "]";
    throw std::runtime_error(fmt::format("{} has received no {}; waiting:{}", identity, kind, others));
  }
  const Sip& message = **found;
  inbox_.erase(found);
  return message;
}

std::vector<std::string> Peer::take_all() {
  std::vector<std::string> kinds;
  kinds.reserve(inbox_.size());
  for (const auto* one : inbox_) kinds.push_back(one->kind());
  inbox_.clear();
  return kinds;
}

void Peer::disconnect() {
  outgoing_ = nullptr;
  streams_.clear();
  network_.settle();
}

}  // namespace mcptt::test
