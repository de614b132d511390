#pragma once

#include "client/engine/media_sockets.hpp"
#include "stack/sip/call_setup.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::client {

// What came of a call or an offer of ours.
struct Reply {
  sip::Refusal outcome;  // a success too has a status, and may have a warning
  bodies::Body body;
  std::string answer_state;
  bool unexplained = false;  // a Disconnect that gave no reason

  static Reply of(const sip::Message& response);
  bool is_success() const { return outcome.status / 100 == 2; }
};

// The body of a request that ends a call.
bodies::Body farewell(std::string_view release_reason);

// How one call is signalled: on demand, or in a pre-established session. Either way its later offers travel
// in a SIP dialog. Destroying a leg ends its call.
class Leg : public sip::Session::Observer {
 public:
  // Never called from inside a command, and never after end() or refuse().
  class User {
   public:
    virtual void on_progress(int status) = 0;
    virtual void on_answered(Reply answer) = 0;
    // These two may destroy the leg. The second says that the call must be placed again, on demand.
    virtual void on_refused(const Reply& refusal) = 0;
    virtual void on_session_unusable() = 0;
    // Follow with accept_offer() or refuse_offer(), at once.
    virtual void on_offer(sip::Decided<bodies::Body> offer) = 0;
    virtual void on_offer_result(Reply answer) = 0;
    virtual void on_offer_withdrawn() = 0;
    virtual bodies::Sdp describe() = 0;
    virtual void on_description(std::optional<bodies::Sdp> answer) = 0;
    virtual void on_info(const bodies::McpttInfo& info) = 0;
    virtual void on_ended(CallEnded::By by, std::string release_reason) = 0;

   protected:
    ~User() = default;
  };

  virtual ~Leg() = default;

  void report_to(User& user) { user_ = &user; }
  const std::shared_ptr<MediaSockets>& sockets() const { return sockets_; }
  // Nothing unless the call has a dialog of its own.
  virtual std::optional<sip::Replaces> own_dialog() const { return std::nullopt; }

  virtual void place(const sip::CallSetup& call) = 0;
  // For a call that has come in. One that a Connect has brought cannot ring.
  virtual bool can_ring() const { return true; }
  virtual void ring() = 0;
  virtual void answer(const bodies::Body& answer) = 0;
  virtual void refuse(const sip::Refusal& refusal) = 0;

  void offer(const bodies::Body& offer, const std::string& resource_priority);
  void accept_offer(bodies::Sdp answer) { dialog().accept_offer(write({.sdp = std::move(answer)})); }
  void refuse_offer(const sip::Refusal& refusal) { dialog().refuse_offer(refusal); }
  // At any stage. The reason may be empty.
  virtual void end(std::string_view release_reason) = 0;

  void on_offer(const sip::Message& request) override { user_->on_offer(read(request)); }
  void on_offer_result(const sip::Message& response) override;
  void on_offer_withdrawn() override { user_->on_offer_withdrawn(); }
  sip::Draft describe() override { return write({.sdp = user_->describe()}); }
  void on_description(const sip::Message& message) override;
  void on_info(sip::IncomingRequest& request) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;

 protected:
  Leg(Context& context, std::shared_ptr<MediaSockets> sockets)
      : context_(context), sockets_(std::move(sockets)) {}

  Context& context() const { return context_; }
  User& user() const { return *user_; }
  virtual sip::Session& dialog() = 0;
  virtual sip::Draft write(const bodies::Body& body);
  virtual sip::Decided<bodies::Body> read(const sip::Message& message);

 private:
  Context& context_;
  std::shared_ptr<MediaSockets> sockets_;
  User* user_ = nullptr;
};

}  // namespace mcptt::client
