#pragma once

#include <unordered_map>

#include "server/peers/members.hpp"

namespace mcptt::server {

// Passes a client's request on to the node that serves its sender (RFC 3261 16). It records no route, so a
// dialog that comes of it is between that node and the core.
class Proxy {
 public:
  // Gets a request back that the node has refused with 503, or has left unanswered when it falls silent.
  using Untaken = std::function<void(sip::IncomingRequest)>;

  explicit Proxy(sip::Endpoint& endpoint) : endpoint_(endpoint) {}

  void forward(sip::IncomingRequest request, const Members::Member& node, const Untaken& untaken);
  // Requests without a final response.
  std::size_t size() const { return waiting_.size(); }

 private:
  struct Waiting {
    Waiting(sip::IncomingRequest held, Untaken handler)
        : request(std::move(held)), untaken(std::move(handler)) {}
    sip::IncomingRequest request;
    Untaken untaken;
    std::string branch;
    bool begun = false;  // a callee rings, or the sender has cancelled, so it must not be served again
    bool cancelled = false;
    std::optional<Pulse::Watch> watch;
  };

  void on_response(std::uint64_t number, const sip::Message& response);
  void on_silence(std::uint64_t number, Pulse::State state);
  void give_up(std::uint64_t number);

  sip::Endpoint& endpoint_;
  std::uint64_t forwarded_ = 0;
  std::unordered_map<std::uint64_t, Waiting> waiting_;
};

}  // namespace mcptt::server
