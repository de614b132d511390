// TS 24.379 7.3.3 to 7.3.5 and RFC 3903 6: service authorisation, settings and log-off by PUBLISH.
#include "server/registry/key_without_token.hpp"
#include "server/registry/service_authorisation.hpp"
#include "server/trace/tracer.hpp"

namespace mcptt::server {
namespace {

// The client's own entity; failing that the first, since some clients put any text in its id.
std::optional<AnswerMode> published_answer_mode(const bodies::PocSettings& settings, const ClientId& client) {
  for (const auto& entity : settings.entities) {
    if (ClientId::parse(entity.id) == client) return entity.answer_mode;
  }
  return settings.entities.empty() ? std::nullopt : settings.entities.front().answer_mode;
}

}  // namespace

// The device that a PUBLISH without a token speaks for.
sip::Decided<const Binding*> ServiceAuthorisation::publisher(const sip::IncomingRequest& request,
                                                             const bodies::Body& body) const {
  auto device = registry_.access.sender(request, body.info ? body.info->client_id : std::nullopt);
  if (device && body.info && body.info->client_id.value_or((*device)->client) != (*device)->client) {
    device = sip::refuse(sip::Warning::user_unknown);
  }
  if (const auto tag = request.message().header("SIP-If-Match")) {
    device = sip::refuse(412, "unknown entity tag");
    for (const auto* held : registry_.access.devices_of_sender(request)) {
      if (!tag->empty() && held->entity_tag == *tag) device = held;
    }
  }
  if (device && body.info && body.info->request_uri.value_or((*device)->user) != (*device)->user) {
    return sip::refuse(403, "these are another user's settings");
  }
  return device;
}

void ServiceAuthorisation::on_publish(sip::IncomingRequest request, const bodies::Body& body,
                                      const Key& key) {
  const auto seconds = sip::expiry_of(request.message());
  const bool conditional = request.message().header("SIP-If-Match").has_value();
  const bool has_token = body.info && body.info->access_token && seconds > 0;

  if (!has_token && registry_.tracer.is_on()) registry_.tracer.attribute(request);
  if (key && key->is_new() && !has_token) return refuse(request, key_without_token());

  std::optional<Binding> binding;
  if (conditional || !has_token) {
    const auto device = publisher(request, body);
    if (!device) return registry_.endpoint.refuse(request, device.error());
    binding = **device;
  }
  if (has_token) {
    binding = authorise(request, *body.info, registry_.access.identity_of_sender(request.message()), key);
    if (!binding) return;
    core_registrations_.apply_to(*binding);
  } else if (!conditional && seconds > 0 && !body.settings) {
    return registry_.endpoint.refuse(request, {.status = 400, .text = "Missing poc-settings"});
  } else if (const auto hop = registry_.keys.of(*binding);
             hop && body.settings && hop != request.message().protection) {
    // It was read under another protection than its device's, which only a valid token may replace.
    if (const auto own = hop->read(request.message()); !own) return refuse(request, own.error());
  }

  binding->entity_tag = registry_.endpoint.loop().random().token();
  sip::Draft answer;
  answer.add("SIP-ETag", binding->entity_tag).add("Expires", seconds);
  if (seconds == 0) {
    registry_.log.write(
        Severity::info,
        LogLine("logged_off").add("user", binding->user.str()).add("client", binding->client.str()));
    return registry_.bindings.remove(*binding,
                                     registry_.held_answers.hold(std::move(request), std::move(answer)));
  }
  binding->published_until = registry_.clock().wall() + std::chrono::seconds(seconds);
  if (body.settings) binding->answer_mode = published_answer_mode(*body.settings, binding->client);
  accept(std::move(request), std::move(answer), std::move(*binding));
}

}  // namespace mcptt::server
