#include "server/cluster/proxy.hpp"

namespace mcptt::server {

void Proxy::forward(sip::IncomingRequest request, const Members::Member& node, const Untaken& untaken) {
  // By the transport that it came by, since that is the one which the node's Contact will name.
  NextHop hop = node.hop;
  if (!hop.protocol) hop.protocol = request.flow().protocol == Protocol::udp ? Protocol::udp : Protocol::tcp;
  auto onward = sip::forwarded_request(request.message(), request.flow());
  const std::uint64_t number = ++forwarded_;
  const auto responded = [this, number, path = request.return_path()](const sip::Message& response,
                                                                      const Flow&) mutable {
    if (waiting_.contains(number)) return on_response(number, response);
    if (response.is_success() && response.method == sip::Method::invite)  // repeated until the ACK
      path.send(endpoint_.transport(), sip::forwarded_response(response));
  };
  Waiting& waiting = waiting_.try_emplace(number, std::move(request), untaken).first->second;
  waiting.branch = endpoint_.client_transactions().send(std::move(onward), hop, responded);
  waiting.watch.emplace(*node.pulse, [this, number](Pulse::State state) { on_silence(number, state); });
  waiting.request.on_cancel([this, &waiting] {
    waiting.begun = waiting.cancelled = true;
    endpoint_.client_transactions().cancel(waiting.branch);
  });
}

void Proxy::on_response(std::uint64_t number, const sip::Message& response) {
  if (response.status == 100) return;
  if (response.status == 503 || response.text.empty()) return give_up(number);
  Waiting& waiting = waiting_.at(number);
  waiting.begun = true;
  waiting.request.pass_back(response.status, sip::forwarded_response(response));
  if (!response.is_provisional()) waiting_.erase(number);
}

void Proxy::on_silence(std::uint64_t number, Pulse::State state) {
  const Waiting& waiting = waiting_.at(number);
  if (waiting.begun && state != Pulse::State::lost) return;
  endpoint_.client_transactions().abandon(waiting.branch);
  give_up(number);
}

void Proxy::give_up(std::uint64_t number) {
  const auto entry = waiting_.extract(number);
  Waiting& waiting = entry.mapped();
  waiting.request.on_cancel(nullptr);
  if (!waiting.begun) return waiting.untaken(std::move(waiting.request));
  waiting.request.respond(waiting.cancelled ? 487 : 480);
}

}  // namespace mcptt::server
