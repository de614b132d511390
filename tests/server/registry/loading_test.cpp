#include "server/registry/stored_state.hpp"
#include "tests/files/files.hpp"
#include "tests/system/outcome.hpp"
#include "tests/system/server.hpp"

#include <gtest/gtest.h>

namespace mcptt::test {
namespace {

// A profile that cannot be read is logged in the middle of the load. This then writes, as another node might.
class MeddlingLog final : public Log {
 public:
  explicit MeddlingLog(db::Store& store) : store_(store) {}

  void write(Severity /*severity*/, const LogLine& /*line*/) override {
    const McpttId bob = *McpttId::parse("sip:bob@x");
    const db::Change change = db::PutActivations{
        bob, {{*FunctionalAlias::parse("sip:medic@x"), bob, *ClientId::parse("urn:uuid:1")}}};
    EXPECT_TRUE(store_.apply({&change, 1}));
  }

 private:
  db::Store& store_;
};

TEST(Loading, SeesOneMomentOfTheDatabase) {
  const TemporaryFolder folder;
  const auto ours = must(db::open_store("sqlite:" + folder.path("state.db")));
  const auto theirs = must(db::open_store("sqlite:" + folder.path("state.db")));
  const db::Change unreadable = db::PutProfile{*McpttId::parse("sip:alice@x"), "<"};
  ASSERT_TRUE(ours->apply({&unreadable, 1}));
  MeddlingLog log(*theirs);
  EXPECT_TRUE(must(server::load_stored_state(*ours, log)).activations.empty());
  EXPECT_EQ(must(ours->activations()).size(), 1U);
}

}  // namespace
}  // namespace mcptt::test
