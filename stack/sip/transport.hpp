#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <unordered_map>
#include <variant>
#include <vector>

#include "stack/base/advertised_address.hpp"
#include "stack/base/flow.hpp"
#include "stack/base/loop.hpp"
#include "stack/base/next_hops.hpp"
#include "stack/sip/framer.hpp"
#include "stack/sip/parser.hpp"
#include "stack/sip/tls_policy.hpp"

namespace mcptt::sip {

// A choice of hops is only for a request outside any dialog.
using Destination = std::variant<Flow, NextHop, NextHops>;

// RFC 3261 18: listeners and connections. Bytes come in and parsed messages go up.
class Transport {
 public:
  class User {
   public:
    virtual void on_message(Parsed parsed, const Flow& flow) = 0;
    virtual void on_closed(const Flow& flow) = 0;

   protected:
    ~User() = default;
  };

  // Like a tap, but it comes and goes while the transport runs, and is spared a second parse.
  class Watcher {
   public:
    virtual void on_received(const Message& message, std::string_view text, const Flow& flow) = 0;
    virtual void on_sent(std::string_view text, const Flow& flow) = 0;

   protected:
    ~Watcher() = default;
  };

  struct Settings {
    std::size_t max_connections = 10000;
    std::size_t receive_buffer = 0;
    // Sees every message as it is on the wire.
    std::function<void(bool sent, const Flow& flow, std::string_view text)> tap;
    TlsPolicy tls;
    std::vector<AdvertisedAddress> advertised;
    std::uint8_t dscp = 0;
  };

  Transport(Loop& loop, Settings settings, User& user);

  // Gives the address with its real port.
  Result<Address> listen(const ListenAddress& where);
  // A flow to that address, on the connection that we already have or a new one. Nothing when no listener
  // has the address family, or the TLS policy is against it.
  std::optional<Flow> open(const Address& remote, Protocol protocol);
  bool listens(Protocol protocol, Family family) const { return listener(protocol, family).has_value(); }
  // Whether we could name ourselves in a request that goes that way.
  bool reaches(Protocol protocol, Family family) const { return origin(protocol, family).has_value(); }
  // From now on, a TLS server at that address must have a certificate for `name`; when empty, for the
  // address.
  void expect_name(const Address& remote, const std::string& name);
  // What stands for the flow's listener in Via and Contact. Empty for its own address.
  std::string_view advertised(const Flow& flow) const;
  // False for clear text from a peer that must use TLS.
  bool admits(const Flow& flow) const { return settings_.tls.allows(flow.protocol, flow.remote.host); }
  bool is_open(const Flow& flow) const;
  // False when the flow is gone.
  bool send(const Flow& flow, std::string_view text);
  // Null for none.
  void watch(Watcher* watcher) { watcher_ = watcher; }

  std::size_t connections() const { return connections_.size(); }
  std::uint64_t socket_drops() const;

 private:
  // A connection that was checked against one name is not used for another.
  using Way = std::tuple<Protocol, Address, std::string>;
  struct Connection {
    explicit Connection(Clock& clock) : deadline(clock) {}
    std::unique_ptr<TcpConnection> socket;
    Flow flow;
    std::optional<std::map<Way, Flow>::iterator> way;  // when we opened it
    Framer framer;
    Timer deadline;  // to connect, to send a first message, or to finish one
  };

  UdpSocket* socket_at(const Address& local) const;
  std::optional<Address> listener(Protocol protocol, Family family) const;
  std::optional<Address> origin(Protocol protocol, Family family) const;
  void receive_datagram(const Flow& flow, std::string_view datagram);
  void accept(const ListenAddress& local, std::unique_ptr<TcpConnection> socket);
  Connection& adopt(const Address& local, const Address& remote, std::unique_ptr<TcpConnection> socket,
                    std::optional<tls::Session> session);
  void receive_stream(Connection& connection, std::string_view bytes);
  void deliver(const Flow& flow, std::string_view text, std::optional<Defect> defect = std::nullopt);
  void close_after(Connection& connection, Duration delay);
  void close(Connection& connection);

  Loop& loop_;
  Settings settings_;
  User& user_;
  Watcher* watcher_ = nullptr;
  std::vector<ListenAddress> listening_;
  std::vector<std::pair<Address, std::unique_ptr<UdpSocket>>> sockets_;
  std::vector<std::unique_ptr<TcpListener>> listeners_;
  std::unordered_map<std::uint64_t, Connection> connections_;
  std::map<Way, Flow> opened_by_us_;
  std::unordered_map<Address, std::string> expected_names_;
  std::vector<std::pair<ListenAddress, std::string>> advertised_;
};

}  // namespace mcptt::sip
