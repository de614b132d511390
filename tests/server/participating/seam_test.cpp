// What the terminating function asks of whoever is on the other side of the seam.
#include <gtest/gtest.h>

#include "db/inline_store.hpp"
#include "server/participating/terminating_function.hpp"
#include "tests/simulation/network.hpp"

namespace mcptt::server {
namespace {

struct Silent final : Log, sip::Endpoint::User {
  void write(Severity /*severity*/, const LogLine& /*line*/) override {}
  void on_request(sip::IncomingRequest /*request*/) override {}
};

// TS 24.379 11.1.1.3.2 step 2
TEST(Seam, InvitationThatNoControllingFunctionSentGets104BeforeAnyOtherCheck) {
  test::Network network;
  Loop& loop = network.add_host();
  Silent silent;
  const config::Settings settings;
  const Directory directory;
  const auto database = db::open_store("sqlite::memory:").value();
  db::InlineStore store(*database, loop);
  sip::Endpoint endpoint(loop, {}, silent);
  Bindings bindings(loop.clock(), store, {});
  const Access access(settings, bindings, endpoint.transport());
  HeldAnswers held(loop.clock(), silent);
  Activations activations(store, {});
  Positions positions(bindings);
  ClientKeys keys(settings, loop.clock(), bindings, access, 1);
  const Registry registry{settings, endpoint, silent,      directory, bindings,
                          access,   held,     activations, positions, keys};
  CallSlots slots(0);
  Grants grants(loop.clock(), settings);
  Forwarding forwarding(registry, {});
  const auto media = MediaPlane::open(loop, {}, {{config::loopback}, 20000, 20003, 1}).value();
  const PreEstablishedSessions sessions(registry, *media);
  TerminatingFunction terminating(registry, slots, grants, forwarding, sessions);

  const auto nobody = McpttId::parse("sip:nobody@example.org").value();
  const auto unfocused = terminating.reach(nobody, {});
  ASSERT_FALSE(unfocused);
  EXPECT_EQ(unfocused.error().status, 403);
  EXPECT_EQ(static_cast<int>(unfocused.error().warning), 104);
  EXPECT_EQ(terminating.reach(nobody, {.session = "one"}).error().status, 404);
}

}  // namespace
}  // namespace mcptt::server
