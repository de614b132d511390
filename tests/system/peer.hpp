#pragma once

#include <deque>
#include <list>
#include <memory>
#include <string>
#include <vector>

#include "stack/base/flow.hpp"
#include "stack/bodies/body.hpp"
#include "stack/sip/framer.hpp"
#include "stack/sip/message.hpp"
#include "stack/sip/tls_policy.hpp"
#include "tests/simulation/network.hpp"
#include "tests/system/documents.hpp"

namespace mcptt::test {

// A message that a peer sent or received.
struct Sip {
  Sip(std::string bytes, Protocol by, const Address& source);

  // "INVITE", or "200 INVITE"
  std::string kind() const;
  // "403/107", or "486" without a warning.
  std::string code() const;
  // Empty when it is absent.
  std::string header(std::string_view name) const { return std::string(message.header(name).value_or("")); }
  bodies::Body body() const;

  std::string text;
  sip::Message message;
  Protocol protocol;
  Address from;
};

// Someone else's SIP, scripted by the test: it sends text, and has no transactions or timers of its own. Each
// action lets the network settle. Extra `headers` are lines that each end in CRLF.
class Peer {
 public:
  // It receives by UDP, and with `protocol` TCP or TLS also listens and sends that way.
  Peer(Network& network, const Address& local, const Address& remote, Protocol protocol = Protocol::udp);

  const Address& local() const { return local_; }
  // The URI in From, and any headers for every request.
  std::string identity = "sip:peer@ims.example.org";
  std::string usual_headers;
  sip::TlsPolicy tls;

  // A request outside any dialog, with a new Call-ID, tag and branch.
  std::string write(std::string_view method, std::string_view uri, std::string_view headers = {},
                    const Part& body = {});
  const Sip& send(const std::string& text);
  // Sends it, and gives the last response that it has drawn so far.
  const Sip& ask(const std::string& text);

  // A To without a tag gets `tag`.
  const Sip& reply(const Sip& request, int status, std::string_view headers = {}, const Part& body = {},
                   std::string_view tag = "peer");
  // `success` is the 2xx that made the dialog, whichever side sent it.
  std::string write_in_dialog(const Sip& success, std::string_view method, std::string_view headers = {},
                              const Part& body = {});
  // For a 2xx or a failure.
  const Sip& acknowledge(const Sip& response, const Part& body = {});
  static std::string write_cancel(const Sip& invite);

  // Removes the oldest received message of that kind from the inbox. Throws when there is none.
  const Sip& take(std::string_view kind);
  // Empties the inbox, and gives the kinds that were in it.
  std::vector<std::string> take_all();
  bool connected() const { return outgoing_ != nullptr && outgoing_->open; }
  void disconnect();

 private:
  struct Stream {
    std::unique_ptr<TcpConnection> socket;
    sip::Framer framer;
    bool open = true;
  };

  Stream& adopt(std::unique_ptr<TcpConnection> socket, std::optional<tls::Session> session);
  const Sip& transmit(const std::string& text, Protocol protocol, const Address& to);
  std::string via();
  std::string ending(std::string_view headers, const Part& body) const;

  Network& network_;
  Loop& loop_;
  Address local_;
  Address remote_;
  Protocol protocol_;
  std::unique_ptr<UdpSocket> socket_;
  std::unique_ptr<TcpListener> listener_;
  std::list<Stream> streams_;
  Stream* outgoing_ = nullptr;
  std::list<Sip> sent_;
  std::list<Sip> received_;
  std::deque<const Sip*> inbox_;
  unsigned cseq_ = 0;
};

}  // namespace mcptt::test
