#include "client/engine/service_messages.hpp"

#include "stack/sip/content.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::client {
namespace {

sip::Request service_message(Context& context, const McpttId& recipient, bodies::McpttInfo info) {
  auto request = context.new_request(sip::Method::message);
  sip::add_accept_contact(request.draft);
  info.client_id = context.settings().client_id;
  request.draft =
      sip::with_content({.info = std::move(info), .recipients = {recipient.str()}}, std::move(request.draft));
  return request;
}

}  // namespace

void send_service_request(Context& context, bodies::Service service, const McpttId& recipient,
                          bodies::McpttInfo info, std::function<void(bool)> done) {
  context.send(service_message(context, recipient, std::move(info)),
               [&context, service, recipient, done = std::move(done)](const sip::Message& response) {
                 if (!response.is_success())
                   context.tell(RequestRefused{service, recipient, sip::read_refusal(response)});
                 if (done) done(response.is_success());
               });
}

void send_service_response(Context& context, const McpttId& recipient, bodies::McpttInfo info) {
  context.send(service_message(context, recipient, std::move(info)));
}

void set_target(bodies::McpttInfo& info, const Target& target) {
  info.called_party_id = McpttId::parse(std::visit([](const auto& name) { return name.str(); }, target));
  info.call_to_functional_alias = std::holds_alternative<FunctionalAlias>(target);
}

}  // namespace mcptt::client
