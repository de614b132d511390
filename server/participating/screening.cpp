#include "server/participating/screening.hpp"

#include "server/seam/onward.hpp"

namespace mcptt::server {
namespace {

bool may_send_location(const policy::Profile* sender, const bodies::Body& body) {
  using policy::Permission;
  if (sender == nullptr) return false;
  const bool alert =
      body.info && body.info->alert == true && sender->allows(Permission::activate_emergency_alert);
  return alert || sender->allows(Permission::location_when_talking);
}

}  // namespace

Content screen(const Registry& registry, const McpttId& sender, const sip::Message& message,
               bodies::Body body) {
  registry.positions.note(sender, body.location);
  Content content = passable(message, std::move(body));
  if (content.body.info) {
    auto& alias = content.body.info->functional_alias;
    if (alias && !registry.activations.holds(sender, *alias)) alias.reset();  // step 19a
  }
  if (content.body.location && !may_send_location(registry.directory.profile(sender), content.body))
    content.body.location.reset();
  return content;
}

}  // namespace mcptt::server
