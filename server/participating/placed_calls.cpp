#include "server/participating/placed_calls.hpp"

#include "server/registry/partners.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::server {

bool PlacedCall::is_to(const McpttId& callee) const {
  return !call_.first_to_answer && !call_.targets.empty() && call_.targets.front() == callee;
}

void PlacedCall::note_answer(const Content& answer) {
  if (answer.body.info) callees_dialog_ = answer.body.info->replaces.value_or("");
}

void PlacedCall::note_refusal(const sip::Refusal& refusal, const Content& content) {
  const auto holder = content.body.info ? content.body.info->request_uri : std::nullopt;
  if (refusal.status == 300 && holder && call_.called_alias &&
      partner_of(owner_.settings_, *call_.called_alias) != nullptr) {
    owner_.grants_.add(call_.caller,
                       {.kind = Grant::Kind::alias, .target = *holder, .alias = call_.called_alias});
  }
  if (refusal.warning != sip::Warning::forwarded || call_.targets.empty() || call_.first_to_answer) return;
  const auto key = std::pair(call_.caller, call_.targets.front());
  auto& entry = owner_.forwarded_.try_emplace(key, owner_.clock_).first->second;
  entry.call = call_;
  entry.expiry.start(sip::transaction_timeout, [&owner = owner_, key] { owner.forwarded_.erase(key); });
}

std::unique_ptr<PlacedCall> PlacedCalls::begin(const policy::CallRequest& call) {
  if (!has_peers_) return nullptr;
  return std::make_unique<PlacedCall>(*this, call);
}

const policy::CallRequest* PlacedCalls::forwarded(const McpttId& caller, const McpttId& callee) const {
  const auto entry = forwarded_.find({caller, callee});
  return entry == forwarded_.end() ? nullptr : &entry->second.call;
}

}  // namespace mcptt::server
