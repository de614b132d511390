#pragma once

#include <gtest/gtest.h>

#include <map>

#include "db/store.hpp"

// What the tests of the store put in it.
namespace mcptt::test {

inline const McpttId alice = *McpttId::parse("sip:alice@example.org");
inline const McpttId bob = *McpttId::parse("sip:o'bob@example.org");
inline const ClientId radio = *ClientId::parse("urn:uuid:00000000-0000-4000-8000-000000000001");
inline const ClientId console = *ClientId::parse("urn:uuid:00000000-0000-4000-8000-000000000002");

// With every member set, at the edge of its range where it has one.
inline db::Binding full_binding(const McpttId& user, const ClientId& client) {
  constexpr WallTime now{1'800'000'000'123'456us};
  return {.user = user,
          .client = client,
          .identity = *PublicIdentity::parse("tel:+15550100"),
          .authorised_at = now,
          .registered_until = now + 600s,
          .published_until = now + 4'294'967'295s,
          .entity_tag = "0042",
          .answer_mode = AnswerMode::manual,
          .flow = Flow{Protocol::tcp, *Address::parse("[::1]:5060"), *Address::parse("[2001:db8::7]:65535"),
                       UINT64_MAX - 1},
          .route = "sip:scscf.example.org;lr"};
}

inline std::unique_ptr<db::Store> opened(const std::string& url) {
  auto store = db::open_store(url);
  if (!store) throw std::runtime_error(store.error().message);
  return std::move(*store);
}

inline void write(db::Store& store, const std::vector<db::Change>& changes) {
  const auto outcome = store.apply(changes);
  EXPECT_TRUE(outcome) << outcome.error().message;
}

using Profiles = std::map<McpttId, std::string>;

inline Profiles profiles_in(db::Store& store) {
  Profiles profiles;
  EXPECT_TRUE(
      store.for_each_profile([&](const McpttId& user, std::string_view xml) { profiles[user] = xml; }));
  return profiles;
}

}  // namespace mcptt::test
