#include <gtest/gtest.h>

#include <set>

#include "policy/profile.hpp"

namespace mcptt::policy {
namespace {

TEST(UserList, HoldsExactlyItsUsersWhateverTheirLengthsAndPrefixes) {
  std::vector<McpttId> all;
  for (const std::string& name : {std::string("sip:a@x"), std::string("sip:a@x.org"), std::string("sip:aa@x"),
                                  "sip:" + std::string(100, 'b') + "@x", std::string("sip:c%20d@x"),
                                  std::string("sips:a@x"), std::string("tel:+1"), std::string("tel:+12")})
    all.push_back(McpttId::parse(name).value());

  for (unsigned choice = 0; choice < 1U << all.size(); ++choice) {
    std::vector<McpttId> twice;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if ((choice >> i & 1U) != 0) twice.insert(twice.begin(), 2, all[i]);
    }
    const std::set chosen(twice.begin(), twice.end());
    const UserList list(twice);
    EXPECT_EQ(list.users(), std::vector(chosen.begin(), chosen.end()));
    for (const auto& user : all)
      EXPECT_EQ(list.contains(user), chosen.contains(user)) << choice << user.str();
    EXPECT_FALSE(list.contains(McpttId()));
  }
}

}  // namespace
}  // namespace mcptt::policy
