#include "stack/base/text.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class Demo : public Site {
 protected:
  Running demo(const std::string& name, const std::string& demos = source_path("demo")) const {
    return run({"env", std::string("MCPTT_PROGRAMS=") + MCPTT_PROGRAMS, "MCPTT_OUTPUT=" + folder.path(),
                "MCPTT_DEMOS=" + demos, source_path("scripts/demo.sh"), name});
  }
};

TEST_F(Demo, ShowsPrivateCallsAsLadders) {
  const auto shown = demo("private");
  ASSERT_TRUE(shown->exits_with(0, 90s));
  for (const char* rung : {"- INVITE (Auto) -", ". Floor Granted .", " packets =", "warning 110 -"}) {
    EXPECT_TRUE(holds(shown->output(), rung));
  }
  EXPECT_FALSE(holds(shown->output(), "PUBLISH"));
  for (const auto line : split(shown->output(), "\n")) {
    EXPECT_TRUE(!line.ends_with('|') || line.size() <= 100) << line;
  }
}

TEST_F(Demo, FailsWhenACallFails) {
  folder.write("demos/broken/01-refused/description", "Dave may not call Carol.\n");
  folder.write("demos/broken/01-refused/1-dave.script", "call carol\nwait connected\n");
  folder.write("demos/broken/01-refused/2-carol.script", "wait incoming_call timeout=600\n");
  const auto shown = demo("broken", folder.path("demos"));
  EXPECT_TRUE(shown->exits_with(1));
  EXPECT_TRUE(holds(shown->output(), "1-dave.script:2: while waiting for connected, call 1 failed: 403"));
}

TEST_F(Demo, ListsItsNamesForAnUnknownOne) {
  const auto shown = demo("public");
  EXPECT_TRUE(shown->exits_with(2));
  EXPECT_TRUE(holds(shown->output(), "private"));
}

}  // namespace
}  // namespace mcptt::test
