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

inline McpttId numbered_user(int number) {
  return *McpttId::parse("sip:" + std::to_string(number) + "@example.org");
}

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

inline db::CallEntry full_call_entry() {
  return {"c1",
          "east",
          "originating",
          "call@x",
          "icid",
          "sip:a@x",
          "sip:b@x",
          "sip:driver@x",
          "sip:medic@x",
          "private",
          true,
          WallTime(1000001us),
          WallTime(2000002us),
          WallTime(3000003us),
          "answered",
          200,
          149,
          "caller",
          "immediate sip:c@x"};
}

inline db::AuditEntry full_audit_entry() {
  return {"a1", WallTime(4000004us), "east", "192.0.2.9", "put-profile", "sip:a@x", "created"};
}

inline const FunctionalAlias medic = *FunctionalAlias::parse("sip:medic@x");
inline const FunctionalAlias driver = *FunctionalAlias::parse("sip:driver@x");

inline db::Activation holding(const McpttId& user, const FunctionalAlias& alias, Duration since = 1s) {
  return {alias, user, radio, WallTime(since)};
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

inline std::vector<db::CallEntry> calls_in(db::Store& store) {
  std::vector<db::CallEntry> all;
  EXPECT_TRUE(store.for_each_call_entry([&](const auto& entry) { all.push_back(entry); }));
  return all;
}

inline std::vector<db::AuditEntry> audits_in(db::Store& store) {
  std::vector<db::AuditEntry> all;
  EXPECT_TRUE(store.for_each_audit_entry([&](const auto& entry) { all.push_back(entry); }));
  return all;
}

}  // namespace mcptt::test
