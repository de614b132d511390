#pragma once

#include "client/engine/leg.hpp"
#include "client/engine/session_refers.hpp"

namespace mcptt::client {

class PreEstablishedSession;

// A call in a pre-established session (TS 24.379 11.1.1.2.2, TS 24.380 9.2). The call negotiates as it would
// on demand. Where no description travels, the session's own stands in for the server's.
class SessionLeg final : public Leg {
 public:
  // For a call that we place.
  SessionLeg(Context& context, std::shared_ptr<PreEstablishedSession> session);
  // For one that comes by this Connect, or if there is none by re-INVITE.
  SessionLeg(Context& context, std::shared_ptr<PreEstablishedSession> session, McpttId caller,
             const media::SessionControlMessage* connect);
  ~SessionLeg() override { leave({}); }

  void place(const sip::CallSetup& call) override;
  bool can_ring() const override { return stage_ == Stage::ringing; }
  void ring() override { dialog().ring_for_offer(); }
  void answer(const bodies::Body& answer) override;
  void refuse(const sip::Refusal& refusal) override;
  void end(std::string_view release_reason) override { leave(release_reason); }

  // For the session. Whether the message or the re-INVITE is this call's, and not the start of another:
  bool is_meant_by(const media::SessionControlMessage& message) const;
  bool is_meant_by(const std::optional<bodies::McpttInfo>& info) const;
  bool is_connected() const { return stage_ == Stage::connected; }
  bool awaits_refer_result() const { return stage_ == Stage::referring; }
  void on_connect(const media::SessionControlMessage& connect);
  void on_disconnect(const media::SessionControlMessage& disconnect);
  void on_refer_result(const sip::Message& response);
  // The server has given the session to another call.
  void on_evicted();
  void on_session_closed(sip::Session::Ending ending, const sip::Message& message, bool by_us);

  void take_offer(bodies::Body offer);
  void on_offer_cancelled() override;

 private:
  enum class Stage : std::uint8_t { referring, referred, evicted, announced, ringing, connected, over };

  sip::Session& dialog() override;
  sip::Draft write(const bodies::Body& body) override;
  sip::Decided<bodies::Body> read(const sip::Message& message) override;
  void take_early_offer(bodies::Body offer);
  Reply answer_in(const media::SessionControlMessage& connect);
  void tell_of_alert(const std::optional<bool>& alert);
  bool is_ours() const { return parties_.caller == context().settings().user; }
  void leave(std::string_view release_reason);
  void vacate();

  std::shared_ptr<PreEstablishedSession> session_;
  Stage stage_;
  SessionRefers::Parties parties_;
  media::SessionControlMessage connect_;  // once it has come; it has the call's identity
  bodies::Sdp offer_;                     // ours, of a call that we place
  std::optional<bodies::Body> told_;      // by a re-INVITE before the Connect
  bool awaits_word_on_alert_ = false;
};

}  // namespace mcptt::client
