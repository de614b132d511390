#include "server/controlling/targets.hpp"

#include <algorithm>

namespace mcptt::server {
namespace {

enum class Usefulness : std::uint8_t {
  other,
  unknown_user,
  forbidden,
  no_common_media,
  unanswered,
  declined,
  busy
};

Usefulness usefulness_of(const sip::Refusal& failure) {
  const int status = failure.status;
  if (status == 486 || status == 600) return Usefulness::busy;
  if (status == 603 || failure.warning == sip::Warning::declined) return Usefulness::declined;
  if (status == 480 || status == 408) return Usefulness::unanswered;
  if (status == 488 || status == 606) return Usefulness::no_common_media;
  if (status == 403) return Usefulness::forbidden;
  return status == 404 ? Usefulness::unknown_user : Usefulness::other;
}

}  // namespace

sip::Decided<std::vector<McpttId>> distinct_targets(std::vector<McpttId> targets, const McpttId& caller,
                                                    std::size_t limit) {
  std::erase(targets, caller);
  std::sort(targets.begin(), targets.end());
  targets.erase(std::unique(targets.begin(), targets.end()), targets.end());
  if (targets.empty())
    return sip::refuse(sip::Warning::no_called_party, "there is nobody but the caller to call");
  if (targets.size() <= limit) return targets;
  return tl::unexpected(sip::Refusal{
      403, sip::Warning::function_not_allowed,
      "function not allowed due to more than " + std::to_string(limit) + " targets", "limits.targets"});
}

bool is_more_useful(const sip::Refusal& failure, const sip::Refusal& than) {
  return usefulness_of(failure) > usefulness_of(than);
}

}  // namespace mcptt::server
