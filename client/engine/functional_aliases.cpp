#include "client/engine/functional_aliases.hpp"

#include <algorithm>
#include <utility>

#include "stack/sip/content.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::client {
namespace {

std::vector<FunctionalAlias> aliases_in(const bodies::Presence& presence, bodies::AliasState state) {
  std::vector<FunctionalAlias> aliases;
  for (const auto& entry : presence.aliases) {
    if (entry.state == state) aliases.push_back(entry.alias);
  }
  return aliases;
}

bodies::Presence presence_in(const sip::Message& notify) {
  return sip::read_content(notify).value_or(bodies::Body{}).presence.value_or(bodies::Presence{});
}

bool has_alias(const std::vector<FunctionalAlias>& aliases, const FunctionalAlias& alias) {
  return std::find(aliases.begin(), aliases.end(), alias) != aliases.end();
}

}  // namespace

FunctionalAliases::FunctionalAliases(Context& context)
    : context_(context), wait_(context.loop().clock()), renewal_(context.loop().clock()) {}

FunctionalAliases::~FunctionalAliases() {
  if (subscriber_) subscriber_->abandon();
}

void FunctionalAliases::edit(Edit edit) {
  edits_.push_back(std::move(edit));
  // A PUBLISH lists the whole set, so what the user holds already must be known first.
  state_ == State::unused ? subscribe() : publish_next();
}

void FunctionalAliases::query(const McpttId& user) {
  const auto notified = [&context = context_, user](const sip::Message& notify) {
    context.tell(AliasStatus{user, aliases_in(presence_in(notify), bodies::AliasState::activated)});
  };
  const auto ended = [&context = context_, user](const std::optional<sip::Refusal>& refusal) {
    if (refusal) context.tell(AliasQueryRefused{user, *refusal});
  };
  context_.subscribe(subscribe_request(user, 0), {notified, ended});
}

void FunctionalAliases::on_authorised() {
  logged_off_ = false;
  renew();
}

void FunctionalAliases::on_log_off() {
  logged_off_ = true;
  renewal_.stop();
}

// The new subscription takes the place of any old one.
void FunctionalAliases::renew() {
  if (subscriber_ && !logged_off_ && state_ != State::publishing) subscribe();
}

// Only a holder can miss news, such as a take-over. Anyone else finds out at the next edit.
void FunctionalAliases::renew_later() {
  const Duration interval = *context_.settings().idle_checks;
  if (interval == 0s || logged_off_ || active_.empty() || renewal_.running()) return;
  renewal_.start(context_.up_to(interval), [this] {
    if (!active_.empty()) renew();
    renew_later();
  });
}

sip::Request FunctionalAliases::subscribe_request(const McpttId& user, std::uint32_t seconds) {
  auto request = context_.new_request(sip::Method::subscribe);
  request.draft.contact(Context::contact()).add("Event", "presence").add("Expires", seconds);
  request.draft.add("Accept", "application/pidf+xml");
  const bodies::McpttInfo info{.request_uri = user,
                               .client_id = context_.settings().client_id,
                               .request_type = std::string(bodies::alias_status_request)};
  request.draft = sip::with_content({.info = info}, std::move(request.draft));
  return request;
}

void FunctionalAliases::subscribe() {
  if (subscriber_) subscriber_->abandon();
  wait_.stop();
  state_ = State::subscribing;
  subscriber_ = context_.subscribe(subscribe_request(context_.settings().user, sip::for_ever),
                                   {[this](const sip::Message& notify) { on_notify(notify); },
                                    [this](const auto& refusal) { on_subscription_ended(refusal); }});
}

void FunctionalAliases::on_notify(const sip::Message& notify) {
  const auto presence = presence_in(notify);
  take_over_possible_ = aliases_in(presence, bodies::AliasState::take_over_possible);
  if (auto active = aliases_in(presence, bodies::AliasState::activated); active != active_) {
    active_ = std::move(active);
    context_.tell(AliasStatus{context_.settings().user, active_});
  }
  renew_later();
  // Another server may report "activating" first.
  const bool settled = aliases_in(presence, bodies::AliasState::activating).empty();
  const bool fresh = state_ == State::subscribing;
  if (!publication_id_.empty() && settled &&
      (fresh || presence.publication_id == publication_id_ || presence.publication_id.empty())) {
    notified_ = true;
  }
  if (notified_ && state_ != State::publishing) return conclude_edit(outcome_of(edits_.front()));
  if (fresh) state_ = publication_id_.empty() ? State::known : State::awaiting_notify;
  publish_next();
}

void FunctionalAliases::on_subscription_ended(const std::optional<sip::Refusal>& refusal) {
  // The answer to a PUBLISH under way finds no NOTIFY coming, and subscribes again.
  if (state_ == State::publishing) return;
  wait_.stop();
  state_ = State::unused;
  publication_id_.clear();
  for (const auto& edit : std::exchange(edits_, {})) {
    context_.tell(AliasRefused{edit.alias, refusal.value_or(sip::Refusal{.status = 481})});
  }
}

void FunctionalAliases::publish_next() {
  if (state_ != State::known || edits_.empty()) return;
  const Settings& settings = context_.settings();
  const Edit& edit = edits_.front();
  state_ = State::publishing;
  publication_id_ = context_.loop().random().token();

  bodies::Presence presence{.entity = settings.user,
                            .tuple_id = settings.client_id.str(),
                            .aliases = {{edit.alias}},
                            .take_over = edit.take_over,
                            .publication_id = publication_id_};
  for (const auto& alias : active_) {
    if (edit.activate && alias != edit.alias) presence.aliases.push_back({alias});
  }
  auto request = context_.new_request(sip::Method::publish);
  request.draft.add("Event", "presence").add("Expires", edit.activate ? sip::for_ever : 0);
  request.draft = sip::with_content(
      {.info = bodies::McpttInfo{.request_uri = settings.user, .client_id = settings.client_id},
       .presence = presence},
      std::move(request.draft));
  context_.send(std::move(request), [this](const sip::Message& response) { on_published(response); });
}

// A 200 says only that the request was taken. The NOTIFY says what came of it.
void FunctionalAliases::on_published(const sip::Message& response) {
  if (!response.is_success()) return conclude_edit(sip::read_refusal(response));
  if (notified_) return conclude_edit(outcome_of(edits_.front()));
  state_ = State::awaiting_notify;
  wait_.start(2s, [this] { subscribe(); });
}

std::optional<sip::Refusal> FunctionalAliases::outcome_of(const Edit& edit) const {
  if (has_alias(active_, edit.alias) == edit.activate) return std::nullopt;
  if (has_alias(take_over_possible_, edit.alias))
    return sip::Refusal{.status = 486, .text = "it is held, but can be taken over"};
  return sip::Refusal{.status = 403, .text = "the alias's owner did not allow it"};
}

void FunctionalAliases::conclude_edit(const std::optional<sip::Refusal>& refusal) {
  const Edit edit = std::move(edits_.front());
  edits_.pop_front();
  if (refusal) context_.tell(AliasRefused{edit.alias, *refusal, has_alias(take_over_possible_, edit.alias)});
  wait_.stop();
  publication_id_.clear();
  notified_ = false;
  state_ = State::known;
  publish_next();
}

}  // namespace mcptt::client
