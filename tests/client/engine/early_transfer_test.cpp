// A transfer's MESSAGE that overtakes the 200 of the call that it is about.
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

class EarlyTransfer : public ClientServices {
 protected:
  EarlyTransfer() {
    add_alice().call(id_of("bob"));
    call = &far.take("INVITE");
    far.reply(*call, 100);
  }
  void ask_to_transfer(const char* sender) {
    far.send(far.write("MESSAGE", uri_of("alice"), accept_contact,
                       multipart({info_part(calling_user(sender) + transfer_to("carol"))})));
  }

  const Sip* call = nullptr;
};

TEST_F(EarlyTransfer, WaitsForTheAnswer) {
  ask_to_transfer("bob");
  network.advance(1s);
  EXPECT_EQ(far.take_all(), Kinds{});
  accept(*call);
  far.take("200 MESSAGE");
  EXPECT_TRUE(carries(far.take("INVITE"), {list_entry("carol"), element("call-transfer-ind", "true")}));
}

TEST_F(EarlyTransfer, Gets481WhenNoAnswerComes) {
  ask_to_transfer("bob");
  network.advance(2s);
  EXPECT_EQ(far.take_all(), Kinds{"481 MESSAGE"});
  accept(*call);
  EXPECT_EQ(far.take_all(), Kinds{"ACK"});
}

TEST_F(EarlyTransfer, FromAnyoneElseGets481AtOnce) {
  ask_to_transfer("dave");
  EXPECT_EQ(far.take_all(), Kinds{"481 MESSAGE"});
}

TEST_F(EarlyTransfer, OnlyAFewWait) {
  for (int i = 0; i < 5; ++i) ask_to_transfer("bob");
  EXPECT_EQ(far.take_all(), Kinds{"481 MESSAGE"});
}

}  // namespace
}  // namespace mcptt::test
