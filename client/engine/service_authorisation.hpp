#pragma once

#include <string>

#include "client/engine/context.hpp"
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

  bool uses_register() const;
  void add_credentials(sip::Request& request, bodies::Body& body);
  void take_up_key();
  void send(sip::Request request, OnFinal on_final);
  void send_register(std::uint32_t seconds, OnFinal on_final);
  void send_publish(bool with_token);
  void on_registered(const sip::Message& response);
  void on_published(const sip::Message& response);
  void on_unpublished(const sip::Message& response);
  void on_logged_off(const sip::Message& response);
  void on_failure(const sip::Message& response);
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
  std::string register_call_id_;
  std::uint32_t register_cseq_ = 0;
  GrowingPauses pauses_;
  Timer retry_;
  Timer renew_registration_;
  Timer renew_publication_;
  Timer keep_alive_;
};

}  // namespace mcptt::client
