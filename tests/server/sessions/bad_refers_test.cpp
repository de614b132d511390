// Each is refused with its reason, reaches nobody, and leaves the session usable.
#include "tests/server/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class BadRefers : public Sessions {
 protected:
  BadRefers() { alice.open(); }

  void expect_refused(Handset& sender, const std::string& refer, std::string_view code,
                      const std::string& words = {}) {
    const auto& response = sender.sip.ask(refer);
    EXPECT_EQ(response.code(), code) << refer;
    EXPECT_THAT(response.text, HasSubstr(words));
    EXPECT_THAT(response.text, Not(HasSubstr("\nX-Smuggled")));
    EXPECT_EQ(bob.sip.take_all(), Kinds{});
    expect_alice_can_call();
  }
  void expect_refused(const std::string& refer, std::string_view code, const std::string& words = {}) {
    expect_refused(alice, refer, code, words);
  }
  std::string refer_with(const std::string& entry) { return alice.write_refer(list_of_entries({entry})); }
  std::string good() { return refer_with(entry_for("bob")); }
};
IN_BOTH_DEPLOYMENTS(BadRefers);

TEST_P(BadRefers, UnknownSessionGets481) {
  const auto dialog = alice.target_dialog();
  expect_refused(replaced(good(), dialog, "x;local-tag=a;remote-tag=b"), "481");
  expect_refused(replaced(good(), dialog, "x" + dialog), "481");
  expect_refused(replaced(good(), dialog, dialog + "x"), "481");
  expect_refused(replaced(good(), alice.session_uri(), "sip:gone@192.0.2.1"), "481");
}

TEST_P(BadRefers, SessionOfAnotherUserOrDeviceGets403) {
  for (auto* other : {&add_handset("carol"), &add_handset("alice", "urn:uuid:2")}) {
    other->use(alice.session());
    expect_refused(*other, other->write_refer(list_of_entries({entry_for("bob")})), "403");
  }
}

TEST_P(BadRefers, SenderWithoutABindingGets404) {
  Handset stranger(network, add_peer());
  stranger.use(alice.session());
  expect_refused(stranger, stranger.write_refer(list_of_entries({entry_for("bob")})), "404/141");
}

TEST_P(BadRefers, MissingHeaderIsNamed) {
  expect_refused(replaced(good(), "Target-Dialog:", "Subject:"), "400", "Target-Dialog");
  expect_refused(replaced(good(), ";remote-tag=", ";tag="), "400", "Target-Dialog");
  expect_refused(replaced(good(), "Refer-To:", "Subject:"), "400", "Refer-To");
  expect_refused(replaced(good(), "Max-Forwards: 70", "Max-Forwards: 0"), "483");
}

TEST_P(BadRefers, BrokenReferenceIsNamed) {
  expect_refused(replaced(good(), "<cid:list@ue>", "<cid:other@ue>"), "403/145", "cid:other@ue");
  expect_refused(replaced(good(), "Content-ID:", "Subject:"), "403/145", "cid:list@ue");
  expect_refused(replaced(good(), "<cid:list@ue>", "<cid:list@ue2;a>"), "403/145", "cid:list@ue2");
  expect_refused(alice.write_refer({}), "403/145", "cid:list@ue");
  for (const auto* url : {"<cid:li%zzst@ue>", "<cid:%0D%0AX-Smuggled:%201>", "<sip:bob@mcptt.example.org>"})
    expect_refused(replaced(good(), "<cid:list@ue>", url), "403/145", "cid:");
}

TEST_P(BadRefers, BrokenEscapingIsNamed) {
  expect_refused(refer_with(entry_for("bob") + "%3"), "400", "escape");
  expect_refused(refer_with(entry_for("bob", "Answer-Mode=%zz&")), "400", "Answer-Mode");
  expect_refused(refer_with(entry_for("bob") + "&more"), "400", "unescaped");
  expect_refused(refer_with(entry_for("bob", {}, {"", "<mcpttinfo><open>"})), "400", "body");
  expect_refused(refer_with(entry_for("bob", {}, {"text/plain", "hello"})), "400", "body");
  expect_refused(alice.write_refer({"application/resource-lists+xml", "<resource-lists>"}), "400");
}

TEST_P(BadRefers, LineEndsCannotBeSmuggledInAnEscapedHeader) {
  const auto replaces = escaped("call;to-tag=a;from-tag=b\r\nX-Smuggled: 1");
  expect_refused(refer_with(entry_for("bob", "Replaces=" + replaces + "&")), "400", "Replaces");
  expect_refused(refer_with(entry_for("bob", "a&#13;&#10;X-Smuggled=%&")), "400");
  EXPECT_EQ(alice.call("bob", "Subject=a%0D%0AX-Smuggled:%201&X-Smuggled=1&").code(), "200");
  EXPECT_THAT(bob.sip.take("INVITE").text, Not(HasSubstr("X-Smuggled")));
}

TEST_P(BadRefers, EntriesMustFitTheSessionType) {
  const auto typed = [](const char* type) {
    return entry_for("bob", {}, info_part(fmt::format("<session-type>{}</session-type>", type)));
  };
  expect_refused(alice.write_refer(list_of_entries({})), "403/145");
  expect_refused(refer_with(uri_of("bob")), "403/145");
  expect_refused(refer_with(typed("prearranged")), "403/145");
  expect_refused(refer_with(typed("first-to-answer")), "403/145");
  expect_refused(refer_with(entry_for("http://example.org/")), "403/145");
  expect_refused(alice.write_refer(list_of_entries({entry_for("bob"), entry_for("carol")})), "403/145");
}

TEST_P(BadRefers, OfferWithoutTheCodecGets488) {
  const auto sdp = sdp_part(replaced(alice.media.sdp(), "AMR-WB/16000", "AMR/8000"));
  expect_refused(refer_with(entry_for("bob", {}, multipart({sdp, info_part(private_call)}))), "488");
}

TEST_P(BadRefers, SessionInUseGets486AndKeepsItsCall) {
  alice.call("bob");
  EXPECT_EQ(alice.call("bob").code(), "486");
  bob.answer(bob.sip.take("INVITE"));
  const auto call = alice.accept_connect().call();
  EXPECT_EQ(alice.call("bob").code(), "486");
  expect_heard(alice.media, bob.media);
  alice.leave(call);
  bob.sip.reply(bob.sip.take("BYE"), 200);
  expect_alice_can_call();
}

}  // namespace
}  // namespace mcptt::test
