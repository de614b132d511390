#pragma once

#include <list>
#include <memory>
#include <vector>

#include "client/engine/context.hpp"
#include "stack/sip/subscriber.hpp"

namespace mcptt::client {

// TS 24.379 9A.2.1: activating the user's functional aliases, and learning who holds which.
class FunctionalAliases {
 public:
  struct Edit {
    FunctionalAlias alias;
    bool activate = true;
    bool take_over = false;
  };

  explicit FunctionalAliases(Context& context);
  FunctionalAliases(const FunctionalAliases&) = delete;
  FunctionalAliases& operator=(const FunctionalAliases&) = delete;
  ~FunctionalAliases();

  // 9A.2.1.2. Edits go out one at a time.
  void edit(Edit edit);
  // 9A.2.1.3, once.
  void query(const McpttId& user);
  // The server keeps aliases over a restart, but not subscriptions.
  void on_authorised();
  void on_log_off();
  // The node that held the subscription may be gone.
  void renew();

  const std::vector<FunctionalAlias>& active() const { return active_; }

 private:
  enum class State : std::uint8_t { unused, subscribing, known, publishing, awaiting_notify };

  sip::Request subscribe_request(const McpttId& user, std::uint32_t seconds);
  void subscribe();
  void renew_later();
  void on_notify(const sip::Message& notify);
  void on_subscription_ended(const std::optional<sip::Refusal>& refusal);
  void publish_next();
  void on_published(const sip::Message& response);
  void conclude_edit(const std::optional<sip::Refusal>& refusal);
  std::optional<sip::Refusal> outcome_of(const Edit& edit) const;

  Context& context_;
  State state_ = State::unused;
  std::shared_ptr<sip::Subscriber> subscriber_;
  std::vector<FunctionalAlias> active_;
  std::vector<FunctionalAlias> take_over_possible_;
  std::list<Edit> edits_;
  std::string publication_id_;  // of the first edit, once it is sent
  bool notified_ = false;       // of that publication
  Timer wait_;
  bool logged_off_ = false;
  Timer renewal_;
};

}  // namespace mcptt::client
