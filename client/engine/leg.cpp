#include "client/engine/leg.hpp"

#include "stack/sip/content.hpp"

namespace mcptt::client {

Reply Reply::of(const sip::Message& response) {
  return {sip::read_refusal(response), sip::read_content(response).value_or(bodies::Body{}),
          std::string(response.token("P-Answer-State"))};
}

bodies::Body farewell(std::string_view release_reason) {
  if (release_reason.empty()) return {};
  return {.info = bodies::McpttInfo{.release_reason = std::string(release_reason)}};
}

void Leg::offer(const bodies::Body& offer, const std::string& resource_priority) {
  sip::Draft draft = write(offer);
  if (!resource_priority.empty()) draft.add("Resource-Priority", resource_priority);
  dialog().offer(std::move(draft));
}

void Leg::on_offer_result(const sip::Message& response) {
  if (!response.is_success()) return user_->on_offer_result(Reply::of(response));
  user_->on_offer_result({sip::read_refusal(response), read(response).value_or(bodies::Body{})});
}

void Leg::on_description(const sip::Message& message) {
  user_->on_description(read(message).value_or(bodies::Body{}).sdp);
}

void Leg::on_info(sip::IncomingRequest& request) {
  const auto body = sip::read_content(request.message());
  if (!body) return context_.endpoint().refuse(request, body.error());
  request.respond(200);
  if (body->info) user_->on_info(*body->info);
}

void Leg::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  using Ending = sip::Session::Ending;
  if (ending == Ending::refused) return user_->on_refused(Reply::of(message));
  const auto info = sip::read_content(message).value_or(bodies::Body{}).info;
  user_->on_ended(ending == Ending::lost ? CallEnded::By::loss : CallEnded::By::remote,
                  info ? info->release_reason.value_or("") : "");
}

sip::Draft Leg::write(const bodies::Body& body) { return sip::with_content(body); }

sip::Decided<bodies::Body> Leg::read(const sip::Message& message) { return sip::read_content(message); }

}  // namespace mcptt::client
