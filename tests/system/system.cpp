#include "tests/system/system.hpp"

#include <fmt/core.h>

#include <utility>

#include "stack/sip/parser.hpp"

namespace mcptt::test {

void System::start_server() {
  if (!std::exchange(started_, true)) server.start();
}

User& System::add_user(const ProfileDocument& profile, const Adjust& adjust) {
  server.provision(profile);
  User& user = add_device(profile.name, adjust);
  user.log_on();
  user.last<client::Authorised>();
  return user;
}

User& System::add_device(std::string_view name, const Adjust& adjust) {
  start_server();
  ++hosts_;
  client::Settings settings{.server = {server.address_of(name)},
                            .psi = server.settings.psi,
                            .local = address(fmt::format("10.0.{}.{}:0", hosts_ / 200, hosts_ % 200 + 1)),
                            .user = id_of(name),
                            .access_token = server.token_for(name)};
  if (for_every_device) for_every_device(settings);
  if (adjust) adjust(settings);
  return users_.emplace_back(network, std::move(settings));
}

Address System::next_peer_address() const {
  return address(fmt::format("192.0.2.{}:5060", 129 + peers_.size()));
}

Peer& System::add_peer(Protocol protocol) { return add_peer(next_peer_address(), protocol); }

Peer& System::add_peer(const Address& local, Protocol protocol) {
  start_server();
  Address remote = address(local.host.family() == Family::v4 ? "192.0.2.1:5060" : "[2001:db8::1]:5060");
  if (protocol == Protocol::tls) remote.port = 5061;
  return peers_.emplace_back(network, local, remote, protocol);
}

Peer& System::add_peer_for(std::string_view name, Protocol protocol) {
  start_server();
  Address remote = server.address_of(name);
  if (protocol == Protocol::tls) remote.port = 5061;
  return peers_.emplace_back(network, next_peer_address(), remote, protocol);
}

Peer& System::add_scripted_user(const ProfileDocument& profile, Protocol protocol) {
  server.provision(profile);
  Peer& peer = add_peer_for(profile.name, protocol);
  const std::string uri = uri_of(profile.name);
  peer.identity = uri.substr(0, uri.find('@')) + "@ims.example.org";
  if (server.settings.ims) peer.usual_headers = "P-Asserted-Identity: <" + peer.identity + ">\r\n";
  const Sip& response = peer.ask(publish(peer, profile.name));
  if (response.code() != "200") throw std::runtime_error(response.text);
  return peer;
}

Part System::credentials(std::string_view name, std::string_view client_id) {
  return info_part(
      fmt::format("<mcptt-access-token><mcpttString>{}</mcpttString></"
                  "mcptt-access-token><mcptt-client-id>{}</mcptt-client-id>",
                  server.token_for(name), client_id));
}

std::string System::publish(Peer& peer, std::string_view name, std::string_view client_id,
                            std::string_view expires) {
  const Part settings{"application/poc-settings+xml", poc_settings_xml(client_id, "automatic")};
  return peer.write("PUBLISH", psi, fmt::format("Event: poc-settings\r\nExpires: {}\r\n", expires),
                    multipart({credentials(name, client_id), settings}));
}

std::string System::invite(Peer& caller, const std::string& callee, std::string_view headers,
                           std::string_view info) {
  return caller.write("INVITE", psi, headers,
                      multipart({sdp_of(caller), info_part(info), list_part({callee})}));
}

Part System::sdp_of(const Peer& peer, std::string_view direction) {
  return sdp_part(sdp_text(peer.local().host.to_string(), 40000, "mc_queueing;mc_priority=5", direction));
}

System::ScriptedCall System::connect(Peer& caller, Peer& callee, const std::string& callee_name,
                                     std::string_view invite_headers, std::string_view answer_headers) {
  caller.ask(invite(caller, callee_name, invite_headers));
  const Sip& request = callee.take("INVITE");
  const Sip& callee_ok = callee.reply(request, 200, answer_headers, sdp_of(callee));
  callee.take("ACK");
  const Sip& caller_ok = caller.take("200 INVITE");
  caller.acknowledge(caller_ok);
  return {request, callee_ok, caller_ok};
}

Kinds System::ladder(const Host& host) const {
  Kinds rungs;
  for (const auto& packet : network.packets()) {
    if ((packet.from.host != host && packet.to.host != host) || sip::parse(packet.bytes).defect) continue;
    rungs.push_back((packet.from.host == host ? "> " : "< ") +
                    Sip(packet.bytes, packet.protocol, packet.from).kind());
  }
  return rungs;
}

void System::expect_nothing_left() {
  network.advance(100s);
  for (const auto* node : server.running_nodes()) {
    SCOPED_TRACE(node->listening().front().to_string());
    const auto sizes = node->table_sizes();
    EXPECT_EQ(sizes.calls, 0U);
    EXPECT_EQ(sizes.dialogs, sizes.subscriptions + sizes.sessions);
    EXPECT_EQ(sizes.transactions, 0U);
    EXPECT_EQ(sizes.media_legs, sizes.sessions);
    EXPECT_EQ(sizes.grants, 0U);
    EXPECT_EQ(node->media_counters().calls, 0U);
  }
}

}  // namespace mcptt::test
