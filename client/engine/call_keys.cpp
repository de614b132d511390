// The key steps of TS 24.379 11.1.1.2.1.1, 11.1.1.2.1.2 and 11.1.1.2.2.1: who makes a call's PCK, and who
// opens it.
#include <algorithm>

#include "client/engine/call.hpp"
#include "stack/protection/key_management.hpp"

namespace mcptt::client {

// 11.1.1.2.1.1 step 11, and in a first-to-answer call 11.1.1.2.1.2 step 5
Result<> Call::make_key() {
  return context_.keys().new_call_key(peer_).map([this](const keys::SealedKey& sealed) {
    key_message_ = sealed.message;
    negotiation_->set_key_management(protection::as_key_management(sealed.message));
    media_->set_key(sealed.key, side_);
  });
}

// A description may repeat the key that the call has. Any other takes its place, if it is the other party's.
sip::Decided<> Call::take_key(const std::optional<bodies::Sdp>& sdp) {
  const std::string_view offered = sdp ? sdp->key_management : std::string_view();
  const auto message = protection::mikey_in(offered);
  if (media_->is_encrypted() ? offered.empty() || message == key_message_ : !expects_key(offered)) return {};
  const auto opened = context_.keys().open_call_key(offered, peer_);
  if (!opened) return fail(opened);
  const auto& [key, maker] = *opened;
  const auto& called = origination_.users;
  if (!called.empty() && std::find(called.begin(), called.end(), maker) == called.end()) {
    return context_.keys().refuse_call_key(maker, "it is from someone who was not called");
  }
  if (peer_.empty()) set_peer(maker);
  key_message_ = *message;
  negotiation_->set_key_management({});
  media_->set_key(key, side_);
  return {};
}

bool Call::expects_key(std::string_view offered) const {
  return origination_.encrypted || (!offered.empty() && context_.settings().security);
}

// 11.1.1.2.1.1 step 2d on a 200. Finishing takes back any emergency that the call asked for.
void Call::release_for_bad_key(sip::Refusal refusal) {
  leg_->end(bodies::key_not_authentic);
  finish(CallFailed{id_, std::move(refusal)});
}

}  // namespace mcptt::client
