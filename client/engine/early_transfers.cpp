#include "client/engine/early_transfers.hpp"

namespace mcptt::client {

bool EarlyTransfers::should_hold(const bodies::McpttInfo& info) const {
  constexpr std::size_t most_held = 4;
  const auto type = bodies::service_of(info);
  return type && type->service == bodies::Service::transfer && !type->is_response && info.calling_user_id &&
         held_.size() < most_held && transfers_.awaits_answer_from(*info.calling_user_id);
}

// Long enough for the 200 to be repeated twice.
void EarlyTransfers::hold(sip::IncomingRequest request, const bodies::McpttInfo& info) {
  const auto held = held_.emplace(held_.end(), std::move(request), info, clock_);
  held->limit.start(2s, [this, held] { release(held); });
}

void EarlyTransfers::on_connected() {
  for (auto next = held_.begin(); next != held_.end();) {
    const auto held = next++;
    if (!transfers_.awaits_answer_from(*held->info.calling_user_id)) release(held);
  }
}

void EarlyTransfers::release(std::list<Held>::iterator held) {
  answer_(held->request, held->info);
  held_.erase(held);
}

}  // namespace mcptt::client
