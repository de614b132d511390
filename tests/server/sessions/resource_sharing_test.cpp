// TS 24.379 7.3.2 and 8.2.2
#include "tests/server/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class ResourceSharing : public Sessions {
 protected:
  ResourceSharing() {
    server.settings.sessions.require_resource_sharing = true;
    server.start();
  }

  // `body` is that of the client's own REGISTER.
  static void register_sharing(Handset& handset, const std::string& token, const Part& body = {},
                               std::string_view headers = "Resource-Share: supported\r\n") {
    register_by_core(handset, ";+g.3gpp.registration-token=\"<" + token + ">\"",
                     {"message/sip", handset.sip.write("REGISTER", "sip:ims.example.org", headers, body)});
  }

  static const Sip& open_with(Handset& handset, const std::string& token) {
    return handset.open(handset.media.sdp(),
                        "Feature-Caps: *;+g.3gpp.trf=\"<sip:trf.example.org>\"\r\n"
                        "Feature-Caps: *;+g.3gpp.registration-token=\"<" +
                            token + ">\"\r\n");
  }
};
INSTANTIATE_TEST_SUITE_P(, ResourceSharing, ::testing::Values(Deployment::behind_core), deployment_name);

TEST_P(ResourceSharing, IsNotRequiredByDefaultButAnnouncedWhereTheCoreHasIt) {
  server.settings.sessions = {};
  server.start();
  register_sharing(alice, "t1");
  EXPECT_NE(alice.open().header("Resource-Share"), "");
  EXPECT_EQ(bob.open().code(), "200");
  EXPECT_EQ(bob.session().header("Resource-Share"), "");
}

TEST_P(ResourceSharing, CoreWithoutItIsRefusedBeforeTheCodecIsLookedAt) {
  register_sharing(alice, "t1", {}, {});
  EXPECT_EQ(
      open_with(alice, "t1").header("Warning"),
      "399 mcptt.example.org \"100 function not allowed due to pre-established session not supported\"");
  EXPECT_EQ(alice.open("").code(), "403/100");
}

TEST_P(ResourceSharing, TokenMustBeTheRegisteredOne) {
  register_sharing(alice, "t1", credentials("alice", "urn:uuid:1"));
  register_sharing(bob, "t2");
  EXPECT_EQ(open_with(alice, "t2").code(), "403/100");
  EXPECT_EQ(alice.open().code(), "403/100");
  const auto& ok = open_with(alice, "t1");
  ASSERT_EQ(ok.code(), "200");
  EXPECT_TRUE(ok.header("Resource-Share").starts_with("media-sharing;")) << ok.text;
  EXPECT_THAT(ok.header("Resource-Share"), HasSubstr("::UL-DL,"));
  expect_alice_can_call();
}

TEST_P(ResourceSharing, TokenSurvivesARestartAndALaterPublish) {
  register_sharing(alice, "t1");
  server.start();
  alice.sip.ask(publish(alice.sip, "alice"));
  EXPECT_EQ(open_with(alice, "t0").code(), "403/100");
  EXPECT_EQ(open_with(alice, "t1").code(), "200");
}

TEST_P(ResourceSharing, TokenOfARegistrationWaitsForThePublish) {
  log_off(bob);
  register_sharing(bob, "t2");
  bob.sip.ask(publish(bob.sip, "bob"));
  EXPECT_EQ(open_with(bob, "t2").code(), "200");
}

TEST_P(ResourceSharing, TokenOutlastsARefreshWithoutTheClientsRegister) {
  register_sharing(alice, "t1");
  register_by_core(alice);
  EXPECT_EQ(open_with(alice, "t1").code(), "200");
  alice.sip.ask(publish(alice.sip, "alice"));
  EXPECT_EQ(open_with(alice, "t1").code(), "200");
}

TEST_P(ResourceSharing, NewRegistrationReplacesTheToken) {
  register_sharing(alice, "t1");
  register_sharing(alice, "t2");
  EXPECT_EQ(open_with(alice, "t1").code(), "403/100");
  EXPECT_EQ(open_with(alice, "t2").code(), "200");
  register_sharing(alice, "t2", {}, {});
  EXPECT_EQ(open_with(alice, "t2").code(), "403/100");
}

TEST_P(ResourceSharing, TokenTellsApartTheDevicesOfOnePublicIdentity) {
  register_sharing(alice, "t1", credentials("alice", "urn:uuid:1"));
  register_sharing(alice, "t2", credentials("alice", "urn:uuid:2"));
  EXPECT_EQ(open_with(alice, "t1").code(), "200");
  EXPECT_EQ(open_with(alice, "t2").code(), "200");
  const auto opened = server.log().with("event=session_opened");
  EXPECT_THAT(opened.at(0), HasSubstr("urn:uuid:1"));
  EXPECT_THAT(opened.at(1), HasSubstr("urn:uuid:2"));
}

}  // namespace
}  // namespace mcptt::test
