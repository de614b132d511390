#pragma once

#include <string>

#include "client/engine/registration.hpp"
#include "stack/base/growing_pauses.hpp"
#include "stack/bodies/body.hpp"

namespace mcptt::client {

// TS 24.379 7.2: getting authorised, staying so, publishing the settings and logging off.
class ServiceAuthorisation {
 public:
  ServiceAuthorisation(Context& context, std::function<void()> on_authorised);

  void authorise();
  void publish_settings();
  void log_off();
  // The server no longer knows us, or cannot reach us: authorise again, if the user still wants to be.
  void recover();
  void on_connection_lost();

 private:
  enum class State : std::uint8_t { off, authorising, authorised, logging_off };
  using OnFinal = void (ServiceAuthorisation::*)(const sip::Message&);

  bool has_token_in_register() const;
  bool registers() const { return has_token_in_register() || context_.settings().sip_account; }
  // Gives the protection of the request that carries the body.
  std::shared_ptr<const sip::Protection> add_credentials(bodies::Body& body);
  void take_up_key();
  void send(sip::Request request, OnFinal on_final);
  void send_register();
  void send_publish(bool with_token);
  void on_registered(const sip::Decided<>& outcome);
  void on_registration_lost(const sip::Refusal& refusal);
  void on_published(const sip::Message& response);
  void on_unpublished(const sip::Message& response);
  void on_logged_off();
  void on_publish_refused(sip::Refusal refusal);
  void on_failure(const sip::Refusal& refusal);
  void authorise_after_a_pause();
  void keep_flow_open();
  void abandon_attempt();

  Context& context_;
  std::function<void()> on_authorised_;
  State state_ = State::off;
  std::uint64_t attempt_ = 0;  // an answer from an earlier one is ignored
  bool publishing_ = false;
  std::optional<AnswerMode> published_;
  std::string entity_tag_;
  std::optional<keys::SharedKey> uploading_;
  Registration registration_;
  Duration wait_for_core_{};  // the last pause before the settings were published again
  GrowingPauses pauses_;
  Timer retry_;
  Timer renew_publication_;
  Timer keep_alive_;
};

}  // namespace mcptt::client
