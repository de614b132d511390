#include "stack/media/big_endian.hpp"
#include "stack/security/base64.hpp"
#include "tests/server/protection/keyed_peers.hpp"
#include "tests/stack/keys/vectors.hpp"

namespace mcptt::test {
namespace {

using Uploads = KeyedPeers;

TEST_F(Uploads, ComeByPublishOrRegisterInEitherEncodingWithIdentitiesClearOrHidden) {
  for (unsigned variant = 0; variant < 8; ++variant) {
    SCOPED_TRACE(variant);
    auto& peer = add_client({"alice"});
    auto csk = new_csk("alice", (variant & 1U) != 0 ? keys::Identities::hidden : keys::Identities::clear);
    if ((variant & 2U) != 0)
      csk.sealed.message = security::base64_encode(csk.sealed.message).insert(76, "\r\n");
    const auto* method = (variant & 4U) != 0 ? "REGISTER" : "PUBLISH";
    EXPECT_EQ(peer.ask(peer.write(method, psi, settings_headers, authorisation("alice", csk))).code(), "200");
    EXPECT_EQ(set_manual(peer, csk), "200");
    EXPECT_EQ(bindings().at(0).answer_mode, AnswerMode::manual);
    EXPECT_EQ(held_keys(), 1U);
  }
  EXPECT_EQ(uploads(Outcome::opened), 8U);
  EXPECT_EQ(server.log().with("protected=true").size(), 8U);
}

TEST_F(Uploads, ComeInAThirdPartyRegisterBesideWhatTheCoreAdds) {
  server.put_behind_core();
  auto& core = add_client({"alice"});
  const auto csk = new_csk("alice", keys::Identities::hidden);
  const Part own{"message/sip",
                 core.write("REGISTER", "sip:ims.example.org", {}, authorisation("alice", csk))};
  const Part service_info{"application/3gpp-ims+xml", "<ims-3gpp><service-info>a</service-info></ims-3gpp>"};
  const Part response{"message/sip", "SIP/2.0 200 OK\r\n\r\n"};
  for (const auto& body : {multipart({service_info, own, response}), own, service_info}) {
    auto request = core.write("REGISTER", psi, "Expires: 600000\r\n", body);
    request.replace(request.find(core.identity), core.identity.size(), "sip:scscf.example.org");  // in From
    EXPECT_EQ(core.ask(request).code(), "200");
    EXPECT_EQ(held_keys(), 1U);
    network.advance(1h);
  }
  core.usual_headers = "P-Asserted-Identity: <" + core.identity + ">\r\n";
  EXPECT_EQ(set_manual(core, csk), "200");
  EXPECT_EQ(set_manual(core, csk, only_encrypted), "403/139");
}

TEST_F(Uploads, AHiddenUserIsFoundThoughProvisionedSinceTheLastSearch) {
  auto& peer = add_client({"alice"});
  const auto csk = new_csk("bob", keys::Identities::hidden);
  EXPECT_EQ(peer.ask(upload(peer, "bob", csk)).code(), "403/101");
  server.provision({"bob"});
  EXPECT_EQ(peer.ask(upload(peer, "bob", csk)).code(), "200");
}

TEST_F(Uploads, TheKeyGoesWithItsBinding) {
  auto& peer = add_client({"alice"});
  log_on(peer, "alice");
  EXPECT_EQ(peer.ask(peer.write("PUBLISH", psi, "Event: poc-settings\r\nExpires: 0\r\n")).code(), "200");
  EXPECT_EQ(held_keys(), 0U);
}

TEST_F(Uploads, AValidTokenInClearIsANewStartWithoutAKey) {
  auto& peer = add_client({"alice"});
  const auto csk = log_on(peer, "alice");
  EXPECT_EQ(peer.ask(publish(peer, "alice")).code(), "200");
  EXPECT_EQ(held_keys(), 0U);
  EXPECT_EQ(set_manual(peer, csk, unprotected), "200");
}

class VendorsUploads : public KeyedPeers, public testing::WithParamInterface<const char*> {
 protected:
  static std::shared_ptr<const keys::KeyRing> ring_in(const Vector& file, const std::string& uri) {
    const auto home = file.part("kms");
    std::vector<keys::KeySet> sets;
    for (const auto& user : file.list("users")) {
      if (user.text("uri") == uri)
        sets.push_back(
            {home.number("period_no"), user.secret("RSK"), user.secret("SSK"), user.octets("PVT")});
    }
    return must(keys::KeyRing::make(uri,
                                    {home.text("kms_uri"), home.number("key_period"),
                                     home.number("key_offset"), home.octets("Z"), home.octets("KPAK")},
                                    sets));
  }
};

INSTANTIATE_TEST_SUITE_P(, VendorsUploads, testing::Values("streamwide", "alea"),
                         [](const auto& vendor) { return vendor.param; });

TEST_P(VendorsUploads, GiveTheServerTheirKey) {
  SKIP_WITHOUT_SHARED();
  constexpr std::uint64_t ntp_of_1970 = 2'208'988'800;
  const auto file = Vector::load(fmt::format("mikey-{}", GetParam()));
  const auto message = file.list("messages").at(0);
  network.clock().set(network.clock().now(),
                      WallTime(std::chrono::seconds(message.number("ntp_seconds") - ntp_of_1970)));
  server.key_source = [ring = ring_in(file, message.text("responder")), &loop = network.add_host()](
                          WallTime, const keys::KeysFetched& done) { loop.post([=] { done(ring); }); };
  const auto user = message.text("initiator");
  const Csk csk({{media::read32(message.octets("key_id"), 0), message.secret("key"), message.octets("rand")},
                 message.text("i_message_base64")},
                user);
  auto& peer = add_client({user});
  EXPECT_EQ(peer.ask(upload(peer, user, csk)).code(), "200");
  EXPECT_EQ(set_manual(peer, csk), "200");
}

}  // namespace
}  // namespace mcptt::test
