#pragma once

#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {

inline NextHops hops(const Lines& uris) {
  std::vector<HopTarget> targets;
  targets.reserve(uris.size());
  for (const auto& uri : uris) targets.push_back(HopTarget::parse(uri).value());
  return NextHops(std::move(targets));
}

// Requests for bob go to the next hops, which may be `first` and `second`. Both answer OPTIONS unless told
// not to.
class ChoiceOfHops : public SipSystem {
 public:
  ~ChoiceOfHops() override { network.drop_if({}); }

  void use(const Lines& uris) {
    server.settings.ims->next_hop = hops(uris);
    server.start();
    network.drop_if([this](const Packet& packet) { return answer_probe(packet); });
    start_watching();
    first.take_all();
    second.take_all();
  }

  // What it has been sent since the last look, apart from probes.
  static Kinds news_of(Peer& peer) {
    Kinds kinds = peer.take_all();
    std::erase(kinds, "OPTIONS");
    return kinds;
  }

  const Sip& call() { return alice.send(invite(alice, "bob")); }
  Lines logged(std::string_view event) { return server.log().with(event); }

  // The final statuses of a request that the server's endpoint sends by itself.
  std::vector<int>& send(sip::Method method) {
    // NOLINTNEXTLINE(*-const-cast): the node lends its endpoint only for reading
    auto& endpoint = const_cast<sip::Endpoint&>(server.node().endpoint());
    endpoint.client_transactions().send(
        endpoint.new_request(method, "sip:bob@ims.example.org", psi, psi),
        server.settings.ims->next_hop.value(),
        [this](const sip::Message& response, const Flow&) { statuses.push_back(response.status); });
    network.settle();
    return statuses;
  }

  Peer& first = add_first();
  Peer& second = add_peer(address("192.0.2.201:5060"));
  Peer& bob = add_scripted_user("bob");
  Peer& alice = add_scripted_user("alice");
  std::map<Host, int> probe_answers;  // 200 when absent, and none when 0
  std::vector<int> statuses;

 private:
  Peer& add_first() {
    server.put_behind_core();
    return add_peer(address("192.0.2.200:5060"));
  }

  bool answer_probe(const Packet& packet) {
    const int status = probe_answers.try_emplace(packet.to.host, 200).first->second;
    if (!packet.bytes.starts_with("OPTIONS ") || status == 0) return false;
    const auto probe = sip::parse(packet.bytes).message;
    network.inject(packet.to, packet.from,
                   sip::write_response(probe, {.remote = packet.from}, status, "hop", {}));
    return false;
  }
};

}  // namespace mcptt::test
