#pragma once

#include <unordered_map>

#include "server/registry/watchers.hpp"
#include "stack/bodies/body.hpp"

namespace mcptt::server {

// TS 24.379 9A.2.2: activating functional aliases, and telling who holds them.
class FunctionalAliases {
 public:
  FunctionalAliases(const Registry& registry, db::AsyncStore& store);

  // 9A.2.2.2.3
  void on_publish(sip::IncomingRequest request, const bodies::Body& body);
  // 9A.2.2.2.4
  void on_subscribe(sip::IncomingRequest request, const bodies::Body& body);

  // Ends whatever the user's bindings, their profile or the service configuration no longer allow.
  void review(const McpttId& user);
  void review_all();
  // At the operator's request. The store has the change already.
  void take_away(const McpttId& user, const FunctionalAlias& alias);
  // What another node has stored for the user, or what the store has made of our own write.
  void mirror(const McpttId& user, const std::vector<Activation>& held);

  std::size_t subscriptions() const { return watchers_.size(); }

 private:
  // What a user's last PUBLISH adds to the NOTIFYs about them.
  struct Remarks {
    std::string publication_id;
    std::vector<FunctionalAlias> take_over_possible;
  };

  sip::Decided<const Binding*> check_publish(const sip::IncomingRequest& request,
                                             const bodies::Body& body) const;
  std::vector<Activation> activate(const Binding& device, const bodies::Presence& wanted, Remarks& remarks);
  void withdraw(const McpttId& user, const std::function<bool(const Activation&)>& gone);
  void review_after_news(db::AsyncStore& store, Duration delay);
  void forget_unbound(const McpttId& user);
  const policy::AliasDefinition* offered_to(const McpttId& user, const FunctionalAlias& alias) const;
  bool may_watch(const McpttId& watcher, const McpttId& watched) const;
  sip::Draft status_of(const McpttId& user) const;

  const Registry& registry_;
  std::unordered_map<McpttId, Remarks> remarks_;
  Watchers watchers_;
  Timer first_review_;
};

}  // namespace mcptt::server
