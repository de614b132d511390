#pragma once

#include <fmt/core.h>

#include "tests/system/system.hpp"

namespace mcptt::test {

// A scripted S-CSCF, with alice and bob provisioned.
class ScriptedCore : public System {
 protected:
  static constexpr const char* alice_impu = "sip:alice@ims.example.org";
  static constexpr const char* bob_impu = "sip:bob@ims.example.org";
  static constexpr const char* number = "tel:+15550100";

  ScriptedCore() {
    server.put_behind_core();
    server.provision({"alice"});
    server.provision({"bob"});
  }

  Peer& core() { return core_ != nullptr ? *core_ : *(core_ = &add_peer(address("192.0.2.150:5060"))); }
  // Before the server starts.
  Peer& add_partner() {
    config::Settings::Peer partner{.domain = "partner.example"};
    partner.trusted = {Subnet::parse("198.51.100.7/32").value()};
    server.settings.partners.push_back(partner);
    return add_peer(address("198.51.100.7:5060"));
  }

  static std::string third_party(Peer& from, const std::string& identity, unsigned seconds,
                                 const Part& body = {}) {
    from.identity = identity;
    const auto headers =
        fmt::format("Contact: <sip:{};transport=udp>\r\nExpires: {}\r\n", from.local().to_string(), seconds);
    return replaced(from.write("REGISTER", psi, headers, body), "From: <" + identity, "From: <sip:scscf");
  }
  Part register_of(std::string_view name) {
    core().identity = "sip:device@ims.example.org";
    return {"message/sip",
            core().write("REGISTER", "sip:ims.example.org", {}, credentials(name, "urn:uuid:1"))};
  }
  static Part ok_with(const std::string& associated) {
    return {"message/sip", "SIP/2.0 200 OK\r\nP-Associated-URI: " + associated + "\r\n\r\n"};
  }
  void register_user(const std::string& name, const std::string& associated = {}) {
    const Part body =
        associated.empty() ? register_of(name) : multipart({register_of(name), ok_with(associated)});
    ASSERT_EQ(core().ask(third_party(core(), "sip:" + name + "@ims.example.org", 600'000, body)).code(),
              "200");
  }

  std::size_t devices_of(std::string_view name) { return server.node().bindings().of(id_of(name)).size(); }
  // Whom the server takes for the sender of a request with these headers: only they may read their settings.
  std::string sender_with(const std::string& headers, Peer* from = nullptr) {
    Peer& peer = from != nullptr ? *from : core();
    for (const char* name : {"alice", "bob"}) {
      const auto info = info_part("<mcptt-request-uri>" + uri_of(name) + "</mcptt-request-uri>");
      const auto request =
          peer.write("SUBSCRIBE", psi, "Event: poc-settings\r\nExpires: 0\r\n" + headers, info);
      if (peer.ask(request).code() != "200") continue;
      peer.reply(peer.take("NOTIFY"), 200);
      return name;
    }
    return "nobody";
  }
  static std::string asserting(const std::string& identity) {
    return "P-Asserted-Identity: <" + identity + ">\r\n";
  }
  std::string sender_as(const std::string& identity) { return sender_with(asserting(identity)); }

 private:
  Peer* core_ = nullptr;
};

}  // namespace mcptt::test
