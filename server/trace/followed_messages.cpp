#include "server/trace/followed_messages.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace mcptt::server {
namespace {

constexpr std::hash<std::string_view> hash_of_text;

}  // namespace

std::size_t FollowedMessages::transaction_key(const sip::Message& message) {
  const sip::Via via = message.via.value_or(sip::Via());
  return hash_of_text(fmt::format("transaction\n{}\n{}\n{}\n{}\n{}\n{}", message.call_id, message.from.tag(),
                                  message.cseq, via.branch, via.host, via.port));
}

std::size_t FollowedMessages::dialog_key(std::string_view call_id, std::string_view own_tag) {
  return hash_of_text(fmt::format("dialog\n{}\n{}", call_id, own_tag));
}

bool FollowedMessages::may_have(std::string_view call_id) const {
  return std::ranges::any_of(generations_, [hash = hash_of_text(call_id)](const Generation& generation) {
    return generation.call_ids.contains(hash);
  });
}

const FollowedMessages::Owner* FollowedMessages::find(std::size_t key) const {
  for (const auto& generation : generations_) {
    if (const auto found = generation.owners.find(key); found != generation.owners.end())
      return &found->second;
  }
  return nullptr;
}

bool FollowedMessages::add(std::string_view call_id, std::size_t key, Owner owner) {
  auto& [newer, older] = generations_;
  const bool full = newer.owners.size() >= generation_size;
  if (full) older = std::exchange(newer, {});
  newer.call_ids.insert(hash_of_text(call_id));
  newer.owners.insert_or_assign(key, std::move(owner));
  return full;
}

}  // namespace mcptt::server
