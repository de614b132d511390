#pragma once

#include <memory>
#include <optional>
#include <string>

#include "policy/private_call.hpp"
#include "stack/bodies/body.hpp"
#include "stack/media/session_control.hpp"
#include "stack/sip/mcptt_headers.hpp"
#include "stack/sip/refusal.hpp"

namespace mcptt::protection {
class ControlCipher;
}

namespace mcptt::server {

class CalleeLeg;
class StandingPorts;

// What one message of a call carries across the seam. The participating function has already removed whatever
// its user may not send.
struct Content {
  bodies::Body body;
  std::string resource_priority;
  std::string answer_state;  // P-Answer-State
  sip::Warning warning = sip::Warning::none;
  std::string warning_text;
  std::optional<media::DisconnectCause>
      cause;  // in a farewell: a timer, or a client that refused its Connect
};

// A refusal, with what its response carries.
struct Rejection {
  sip::Refusal refusal;
  std::optional<bodies::McpttInfo> info;
};

// A call, on its way from the caller to the callee.
struct Invitation {
  policy::CallRequest call;
  Content content;  // with an SDP offer and mcptt-info
  unsigned max_forwards = 70;
  std::string reference;    // the caller's Call-ID, for the log
  std::string charging_id;  // the icid-value that it came with, if any
  std::string privacy;      // the caller's Privacy header
  std::string session;      // names the call in the MCPTT session identity; set by the controlling function
  // A call that claims an emergency is let past a limit, and gets this refusal if the claim does not hold.
  std::optional<sip::Refusal> over_limit;
  bool urgent = false;        // an authorised emergency; set by the controlling function
  bool from_sibling = false;  // and so never for a further one
  bool trial = false;         // only to learn what would happen

  bool hides_caller() const { return !privacy.empty() && privacy != "none"; }
};

struct LegEnd {
  enum class Kind : std::uint8_t { refused, cancelled, hung_up, lost, expelled };
  Kind kind = Kind::hung_up;
  sip::Refusal refusal;  // when refused
  Content content;       // of the BYE, or of a controlling function's refusal
};

// One party to a call as the call sees it, however that party is reached. Destroying a leg
// releases it.
class Leg {
 public:
  // Never called from inside a command. It may destroy the leg.
  class Observer {
   public:
    virtual void on_progress(Leg& leg, int status, Content content) = 0;
    virtual void on_answer(Leg& leg, sip::Decided<Content> answer) = 0;
    // Follow with accept_offer() or refuse_offer(), now or later.
    virtual void on_offer(Leg& leg, Content offer) = 0;
    virtual void on_offer_result(Leg& leg, Result<Content, Rejection> answer) = 0;
    // An INFO from the controlling function.
    virtual void on_info(Leg& leg, const Content& content) = 0;
    // The leg's media as it stands, for a refresh, and the party's answer to that.
    virtual bodies::Sdp describe(Leg& leg) = 0;
    virtual void on_description(Leg& leg, bodies::Sdp answer) = 0;
    virtual void on_end(Leg& leg, LegEnd how) = 0;
    // The way to the callee has failed before anything rang. `other` is another way to the same device.
    virtual void on_detour(Leg& leg, std::unique_ptr<CalleeLeg> other, Invitation invitation) = 0;
    // The callee's node has not taken the call, and the callee is now served elsewhere.
    virtual void on_moved(Leg& leg, Invitation invitation) = 0;

   protected:
    ~Observer() = default;
  };

  virtual ~Leg() = default;

  // Who is at its other end: the party's own device, our node with the other role, another node of our
  // cluster, or a partner system.
  enum class End : std::uint8_t { client, node, sibling, partner };
  virtual End far_end() const { return End::client; }
  // Whether the call's controlling function is there.
  virtual bool leads_to_controller() const { return false; }

  // Where the party's own packets come from, if its signalling tells.
  virtual std::optional<Host> client_host() const { return std::nullopt; }
  // The address family in which it is best offered media, if its signalling tells.
  virtual std::optional<Family> family() const {
    const auto host = client_host();
    return host ? std::optional(host->family()) : std::nullopt;
  }
  // The ports at which the party has its media already, from a pre-established session; or null.
  virtual const StandingPorts* standing_ports() const { return nullptr; }
  // What protects the party's floor control; or null.
  virtual std::shared_ptr<protection::ControlCipher> control_cipher() const { return nullptr; }

  virtual void offer(const Content& offer) = 0;
  virtual void accept_offer(const Content& answer) = 0;
  virtual void refuse_offer(const sip::Refusal& refusal, const Content& content) = 0;
  // After an answer, outside offer and answer (RFC 6086).
  virtual void inform(const Content& content) = 0;
  // At any stage.
  virtual void release(const Content& farewell) = 0;
};

class CallerLeg : public virtual Leg {
 public:
  virtual void join(const std::string& session, Observer& observer) = 0;
  virtual void progress(int status, const Content& content) = 0;
  virtual void answer(const McpttId& callee, const Content& answer) = 0;
  virtual void refuse(const sip::Refusal& refusal, const Content& content) = 0;
};

class CalleeLeg : public virtual Leg {
 public:
  virtual void invite(const Invitation& invitation, Observer& observer) = 0;
};

}  // namespace mcptt::server
