#include "client/engine/service_authorisation.hpp"

#include <algorithm>
#include <utility>

#include "stack/base/text.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::client {
namespace {

using sip::for_ever;
constexpr std::uint32_t registration_seconds = 3600;

Duration halfway_to_expiry(const sip::Message& response, std::uint32_t asked) {
  return std::chrono::seconds(std::max<std::uint32_t>(sip::expiry_of(response, asked) / 2, 1));
}

}  // namespace

ServiceAuthorisation::ServiceAuthorisation(Context& context, std::function<void()> on_authorised)
    : context_(context),
      on_authorised_(std::move(on_authorised)),
      retry_(context.loop().clock()),
      renew_registration_(context.loop().clock()),
      renew_publication_(context.loop().clock()),
      keep_alive_(context.loop().clock()) {}

void ServiceAuthorisation::authorise() {
  abandon_attempt();
  state_ = State::authorising;
  entity_tag_.clear();
  context_.keys().when_ready([this] {
    uses_register() ? send_register(registration_seconds, &ServiceAuthorisation::on_registered)
                    : send_publish(true);
  });
}

void ServiceAuthorisation::publish_settings() {
  if (state_ == State::authorised && !publishing_) send_publish(false);
}

// 7.2.4
void ServiceAuthorisation::log_off() {
  if (state_ == State::logging_off) return;
  abandon_attempt();
  if (std::exchange(state_, State::logging_off) == State::off) return on_logged_off({});
  auto request = context_.new_request(sip::Method::publish);
  request.draft.add("Event", "poc-settings").add("Expires", 0U);
  // An unanswered PUBLISH may have replaced the tag.
  if (!entity_tag_.empty() && !publishing_) request.draft.add("SIP-If-Match", entity_tag_);
  send(std::move(request), &ServiceAuthorisation::on_unpublished);
}

void ServiceAuthorisation::recover() {
  if (state_ == State::authorised) authorise();
}

void ServiceAuthorisation::on_connection_lost() {
  if (state_ != State::authorised) return;
  context_.tell(ConnectionLost{});
  authorise_after_a_pause();
}

bool ServiceAuthorisation::uses_register() const {
  return context_.settings().authorisation == Settings::Authorisation::by_register;
}

// Each authorisation brings a new CSK, since a server takes a key message only once, and only while it is
// fresh.
void ServiceAuthorisation::add_credentials(sip::Request& request, bodies::Body& body) {
  body.info = {.access_token = context_.settings().access_token, .client_id = context_.settings().client_id};
  if (!context_.keys().hop()) return;
  auto upload = context_.keys().new_upload();
  body.key_message = std::move(upload.sealed.message);
  request.protection = std::move(upload.protection);
  uploading_ = std::move(upload.sealed.key);
}

void ServiceAuthorisation::take_up_key() {
  if (const auto csk = std::exchange(uploading_, std::nullopt)) context_.keys().on_uploaded(*csk);
}

void ServiceAuthorisation::send(sip::Request request, OnFinal on_final) {
  context_.send(std::move(request), [this, on_final, attempt = attempt_](const sip::Message& response) {
    if (attempt == attempt_) (this->*on_final)(response);
  });
}

// 7.2.1
void ServiceAuthorisation::send_register(std::uint32_t seconds, OnFinal on_final) {
  auto request = context_.new_request(sip::Method::register_);
  if (register_call_id_.empty()) register_call_id_ = request.call_id;
  request.call_id = register_call_id_;
  request.cseq = ++register_cseq_;
  request.uri =
      "sip:" + std::string(cut(request.uri, request.uri.find('@') == std::string::npos ? ':' : '@').second);
  request.draft.contact(Context::contact()).add("Expires", seconds);
  // A renewal goes without the token, which may have expired meanwhile.
  bodies::Body body;
  if (state_ == State::authorising) add_credentials(request, body);
  request.draft = sip::with_content(body, std::move(request.draft));
  send(std::move(request), on_final);
}

// 7.2.2 with the token, 7.2.3 without
void ServiceAuthorisation::send_publish(bool with_token) {
  const Settings& settings = context_.settings();
  auto request = context_.new_request(sip::Method::publish);
  request.draft.add("Event", "poc-settings").add("Expires", for_ever);
  if (!entity_tag_.empty()) request.draft.add("SIP-If-Match", entity_tag_);
  bodies::Body body{.info = bodies::McpttInfo{.request_uri = settings.user, .client_id = settings.client_id},
                    .settings = bodies::PocSettings{{{settings.client_id.str(), settings.answer_mode, 0}}}};
  if (with_token) add_credentials(request, body);
  request.draft = sip::with_content(body, std::move(request.draft));
  publishing_ = true;
  published_ = settings.answer_mode;
  send(std::move(request), &ServiceAuthorisation::on_published);
}

void ServiceAuthorisation::on_registered(const sip::Message& response) {
  if (!response.is_success()) return on_failure(response);
  take_up_key();
  renew_registration_.start(halfway_to_expiry(response, registration_seconds), [this] {
    send_register(registration_seconds, &ServiceAuthorisation::on_registered);
  });
  if (state_ == State::authorising) send_publish(false);
}

void ServiceAuthorisation::on_published(const sip::Message& response) {
  publishing_ = false;
  if (!response.is_success()) return on_failure(response);
  take_up_key();
  entity_tag_ = response.header("SIP-ETag").value_or("");
  pauses_.reset();
  renew_publication_.start(halfway_to_expiry(response, for_ever), [this] { publish_settings(); });
  if (std::exchange(state_, State::authorised) == State::authorising) {
    const auto body = sip::read_content(response);
    context_.tell(Authorised{body && body->info && body->info->multiple_devices == true});
    keep_flow_open();
    on_authorised_();
  }
  if (published_ != context_.settings().answer_mode) publish_settings();
}

void ServiceAuthorisation::on_unpublished(const sip::Message& response) {
  uses_register() ? send_register(0, &ServiceAuthorisation::on_logged_off) : on_logged_off(response);
}

void ServiceAuthorisation::on_logged_off(const sip::Message& /*response*/) {
  state_ = State::off;
  context_.tell(LoggedOff{});
}

void ServiceAuthorisation::on_failure(const sip::Message& response) {
  const bool forgotten =
      response.status == 412 || response.status == 404 || is_forgotten(sip::read_refusal(response).warning);
  if (state_ == State::authorised && forgotten) return authorise();
  context_.tell(AuthorisationFailed{sip::read_refusal(response)});
  if (response.status == 408 || response.status / 100 == 5) return authorise_after_a_pause();
  abandon_attempt();
  state_ = State::off;
}

void ServiceAuthorisation::authorise_after_a_pause() {
  abandon_attempt();
  state_ = State::authorising;
  retry_.start(pauses_.next(context_.loop().random()), [this] { authorise(); });
}

// RFC 5626 4.4.1. The server reaches us only down this flow, and a NAT forgets an idle one.
void ServiceAuthorisation::keep_flow_open() {
  keep_alive_.start(25s, [this] {
    const NextHop& server = context_.settings().server;
    sip::Transport& transport = context_.endpoint().transport();
    if (const auto flow = transport.open(server.address, *server.protocol)) transport.send(*flow, "\r\n\r\n");
    keep_flow_open();
  });
}

void ServiceAuthorisation::abandon_attempt() {
  ++attempt_;
  context_.keys().stop_waiting();
  uploading_.reset();
  for (Timer* timer : {&retry_, &renew_registration_, &renew_publication_, &keep_alive_}) timer->stop();
}

}  // namespace mcptt::client
