#include "client/engine/service_authorisation.hpp"

#include <algorithm>
#include <utility>

#include "stack/sip/content.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::client {
namespace {

using sip::for_ever;

bool may_pass(const sip::Refusal& refusal) { return refusal.status == 408 || refusal.status / 100 == 5; }

Duration halfway_to_expiry(const sip::Message& response, std::uint32_t asked) {
  return std::chrono::seconds(std::max<std::uint32_t>(sip::expiry_of(response, asked) / 2, 1));
}

}  // namespace

ServiceAuthorisation::ServiceAuthorisation(Context& context, std::function<void()> on_authorised)
    : context_(context),
      on_authorised_(std::move(on_authorised)),
      registration_(context, [this](const sip::Refusal& refusal) { on_registration_lost(refusal); }),
      retry_(context.loop().clock()),
      renew_publication_(context.loop().clock()),
      keep_alive_(context.loop().clock()) {}

void ServiceAuthorisation::authorise() {
  abandon_attempt();
  state_ = State::authorising;
  entity_tag_.clear();
  wait_for_core_ = 0s;
  context_.keys().when_ready([this] { registers() ? send_register() : send_publish(true); });
}

void ServiceAuthorisation::publish_settings() {
  if (state_ == State::authorised && !publishing_) send_publish(false);
}

// 7.2.4
void ServiceAuthorisation::log_off() {
  if (state_ == State::logging_off) return;
  abandon_attempt();
  if (std::exchange(state_, State::logging_off) == State::off) return on_logged_off();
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

bool ServiceAuthorisation::has_token_in_register() const {
  return context_.settings().authorisation == Settings::Authorisation::by_register;
}

// Each authorisation brings a new CSK, since a server takes a key message only once, and only while it is
// fresh.
std::shared_ptr<const sip::Protection> ServiceAuthorisation::add_credentials(bodies::Body& body) {
  body.info = {.access_token = context_.settings().access_token, .client_id = context_.settings().client_id};
  if (!context_.keys().hop()) return nullptr;
  auto upload = context_.keys().new_upload();
  body.key_message = std::move(upload.sealed.message);
  uploading_ = std::move(upload.sealed.key);
  return std::move(upload.protection);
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
void ServiceAuthorisation::send_register() {
  bodies::Body body;
  auto protection = has_token_in_register() ? add_credentials(body) : nullptr;
  registration_.begin(body, std::move(protection),
                      [this](const sip::Decided<>& outcome) { on_registered(outcome); });
}

// 7.2.2 with the token, 7.2.3 without
void ServiceAuthorisation::send_publish(bool with_token) {
  const Settings& settings = context_.settings();
  auto request = context_.new_request(sip::Method::publish);
  request.draft.add("Event", "poc-settings").add("Expires", for_ever);
  if (!entity_tag_.empty()) request.draft.add("SIP-If-Match", entity_tag_);
  bodies::Body body{.info = bodies::McpttInfo{.request_uri = settings.user, .client_id = settings.client_id},
                    .settings = bodies::PocSettings{{{settings.client_id.str(), settings.answer_mode, 0}}}};
  if (with_token) request.protection = add_credentials(body);
  request.draft = sip::with_content(body, std::move(request.draft));
  publishing_ = true;
  published_ = settings.answer_mode;
  send(std::move(request), &ServiceAuthorisation::on_published);
}

void ServiceAuthorisation::on_registered(const sip::Decided<>& outcome) {
  if (!outcome) return on_failure(outcome.error());
  take_up_key();
  send_publish(!has_token_in_register());
}

// A registrar that has lost our state may refuse a refresh in any way, and yet take a new registration.
void ServiceAuthorisation::on_registration_lost(const sip::Refusal& refusal) {
  const bool challenged = refusal.status == 401 || refusal.status == 407;
  if (state_ == State::authorised && !challenged && !may_pass(refusal)) return authorise();
  on_failure(refusal);
}

void ServiceAuthorisation::on_published(const sip::Message& response) {
  publishing_ = false;
  if (!response.is_success()) return on_publish_refused(context_.credentials().refusal_in(response));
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

void ServiceAuthorisation::on_unpublished(const sip::Message& /*response*/) {
  if (!registers()) return on_logged_off();
  registration_.end([this](const sip::Decided<>& /*outcome*/) { on_logged_off(); });
}

void ServiceAuthorisation::on_logged_off() {
  state_ = State::off;
  context_.tell(LoggedOff{});
}

void ServiceAuthorisation::on_publish_refused(sip::Refusal refusal) {
  const bool forgotten = refusal.status == 412 || refusal.status == 404 || is_forgotten(refusal.warning);
  const bool unregistered =
      context_.settings().sip_account && refusal.status == 403 && refusal.warning == sip::Warning::none;
  if (state_ == State::authorised && (forgotten || unregistered)) return authorise();
  // A core answers our REGISTER before it tells the server (TS 24.229 5.4.1.7), so we may have overtaken it.
  if (is_forgotten(refusal.warning) && has_token_in_register()) {
    wait_for_core_ = std::max<Duration>(2 * wait_for_core_, 100ms);
    if (wait_for_core_ < 2s) return retry_.start(wait_for_core_, [this] { send_publish(false); });
    refusal.cause = "the token in REGISTER has not reached the server, or is not valid";
  }
  on_failure(refusal);
}

void ServiceAuthorisation::on_failure(const sip::Refusal& refusal) {
  context_.tell(AuthorisationFailed{refusal});
  if (may_pass(refusal)) return authorise_after_a_pause();
  abandon_attempt();
  state_ = State::off;
  // With a password that is no longer accepted, that would only be one more failed try.
  if (registration_.is_held() && refusal.status != 401 && refusal.status != 407) registration_.end({});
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
  registration_.abandon();
  for (Timer* timer : {&retry_, &renew_publication_, &keep_alive_}) timer->stop();
}

}  // namespace mcptt::client
