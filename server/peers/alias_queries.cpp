#include "server/peers/alias_queries.hpp"

#include <algorithm>
#include <utility>

#include "server/seam/onward.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/subscriber.hpp"
#include "stack/sip/subscription.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::server {
namespace {

McpttId as_entity(const FunctionalAlias& alias) { return *McpttId::parse(alias.str()); }

// With the session type of a private call, our own servers list just the holder whom their rule picks. Others
// may list all, and then the first is taken.
bodies::Body question(const AliasQuery& query) {
  using Type = bodies::SessionType;
  bodies::McpttInfo info{.session_type = query.everyone ? Type::first_to_answer : Type::private_call,
                         .request_uri = as_entity(query.alias),
                         .request_type = std::string(bodies::alias_status_request)};
  if (!query.caller.empty()) info.calling_user_id = query.caller;
  if (!query.redirector.empty()) info.originated_by = query.redirector;
  return {.info = std::move(info), .location = query.everyone ? std::nullopt : query.location};
}

AliasQuery read_question(const Registry& registry, const Peer& asker, const bodies::Body& body) {
  AliasQuery query{.alias = *FunctionalAlias::parse(body.info->request_uri->str()),
                   .everyone = body.info->session_type != bodies::SessionType::private_call,
                   .caller = body.info->calling_user_id.value_or(McpttId()),
                   .redirector = body.info->originated_by.value_or(McpttId()),
                   .location = body.location};
  // The choice of the nearest holder would tell a partner where a caller of ours is. As the redirector, that
  // user is still passed over.
  if (is_partner(registry.settings, asker) && registry.directory.profile(query.caller) != nullptr)
    query.caller = std::exchange(query.redirector, query.caller);
  if (is_partner(registry.settings, asker) && registry.directory.profile(query.caller) != nullptr)
    query.caller = {};
  return query;
}

Holders holders_in(const Registry& registry, const Peer& owner, const AliasQuery& query,
                   const sip::Message& notify) {
  auto body = clear_bodies()->read(notify);
  std::vector<McpttId> holders;
  if (body && body->presence && body->presence->entity == as_entity(query.alias))
    holders = std::move(body->presence->holders);
  std::erase_if(holders, [&](const McpttId& user) {
    const bool foreign = is_partner(registry.settings, owner) &&
                         partner_of(registry.settings, registry.directory, user) != &owner;
    return foreign || user == query.caller || user == query.redirector;
  });
  if (!holders.empty()) return holders;
  return sip::refuse(sip::Warning::no_called_party,
                     owner.psi.str() + " names no holder of " + query.alias.str());
}

sip::Refusal as_failure_of_the_call(const Peer& owner, const std::optional<sip::Refusal>& refusal) {
  const int status = refusal ? refusal->status : 0;
  const std::string cause =
      "asking " + owner.psi.str() + " for the holders ended with " + std::to_string(status);
  if (status == 408 || status >= 500) return {.status = status == 408 ? 408 : 480, .cause = cause};
  if (status == 403) return {.status = 403, .text = "the alias's owner refused", .cause = cause};
  return sip::refusal(sip::Warning::no_called_party, cause);
}

void notify_once(const Registry& registry, sip::IncomingRequest fetch, const bodies::Presence& presence) {
  sip::Subscription::accept(registry.endpoint, std::move(fetch), {"aliases", sip::feature_tags},
                            {[presence] { return sip::with_content({.presence = presence}); }, [] {}});
}

// Exactly one of the two handlers runs. The first NOTIFY that is not pending is the answer, even from a
// server that would go on sending.
void fetch(const Registry& registry, const Peer& peer, const AliasQuery& query, Duration patience,
           const sip::Subscriber::Handlers& handlers) {
  sip::Draft draft = sip::with_content(question(query), asserting_our_identity(registry.settings));
  draft.contact({"aliases", sip::feature_tags});
  draft.add("Event", "presence").add("Accept", "application/pidf+xml").add("Expires", 0U);

  const auto subscriber = std::make_shared<std::weak_ptr<sip::Subscriber>>();
  const auto limit = std::make_shared<Timer>(registry.clock());
  limit->start(patience, [ended = handlers.ended, subscriber] {
    subscriber->lock()->abandon();
    ended(sip::Refusal{.status = 408});
  });
  auto notified = [answered = handlers.notified, subscriber, limit](const sip::Message& notify) {
    if (equals_ignoring_case(notify.token("Subscription-State"), "pending")) return;
    subscriber->lock()->abandon();
    answered(notify);
  };
  *subscriber = sip::Subscriber::subscribe(
      registry.endpoint, request_to(registry, sip::Method::subscribe, peer, std::move(draft)), peer.next_hop,
      {std::move(notified), handlers.ended});
}

}  // namespace

void ask_for_holders(const Registry& registry, const Peer& owner, const AliasQuery& query,
                     const Resolved& resolved) {
  fetch(registry, owner, query, sip::transaction_timeout,
        {[&registry, &owner, query, resolved](const sip::Message& notify) {
           resolved(holders_in(registry, owner, query, notify));
         },
         [&owner, resolved](const std::optional<sip::Refusal>& refusal) {
           resolved(tl::unexpected(as_failure_of_the_call(owner, refusal)));
         }});
}

void ask_for_loads(const Registry& registry, const std::vector<const Peer*>& siblings,
                   const AliasQuery& query, std::function<void(const AliasQuery&)> informed) {
  constexpr Duration longest_wait = 500ms;
  struct Round {
    AliasQuery query;
    std::size_t waiting;
    std::function<void(const AliasQuery&)> informed;

    void count_one() {
      if (--waiting == 0) informed(query);
    }
  };
  const auto round = std::make_shared<Round>(Round{query, siblings.size(), std::move(informed)});
  const auto notified = [round](const sip::Message& notify) {
    if (const auto body = clear_bodies()->read(notify); body && body->presence)
      std::ranges::copy(body->presence->loads, std::back_inserter(round->query.loads));
    round->count_one();
  };
  for (const Peer* sibling : siblings)
    fetch(registry, *sibling, query, longest_wait, {notified, [round](const auto&) { round->count_one(); }});
}

void tell_holders(const Registry& registry, TerminatingRole& role, const Peer& asker,
                  sip::IncomingRequest request, const bodies::Body& body) {
  if (!body.info || !body.info->request_uri)
    return registry.endpoint.refuse(request, {.status = 400, .text = "Missing mcptt-request-uri"});
  const AliasQuery query = read_question(registry, asker, body);
  if (sip::expiry_of(request.message()) != 0 || partner_of(registry.settings, query.alias) != nullptr) {
    return registry.endpoint.refuse(
        request, {.status = 403, .text = "only a fetch of one of this system's aliases is answered"});
  }
  if (is_sibling(registry.settings, asker))
    return notify_once(registry, std::move(request),
                       {.entity = as_entity(query.alias), .loads = role.loads_for(query)});
  const auto held = std::make_shared<sip::IncomingRequest>(std::move(request));
  const auto answer = [&registry, held, entity = as_entity(query.alias)](const Holders& holders) {
    if (!holders && holders.error().warning != sip::Warning::no_called_party)
      return registry.endpoint.refuse(*held, holders.error());
    notify_once(registry, std::move(*held),
                {.entity = entity, .holders = holders.value_or(std::vector<McpttId>())});
  };
  if (const auto holders = role.resolve(query, answer)) answer(*holders);
}

}  // namespace mcptt::server
