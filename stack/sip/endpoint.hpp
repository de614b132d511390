#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "stack/sip/client_transactions.hpp"
#include "stack/sip/dialog.hpp"
#include "stack/sip/fail_over.hpp"
#include "stack/sip/refusal.hpp"
#include "stack/sip/server_transactions.hpp"
#include "stack/sip/session_timer.hpp"
#include "stack/sip/transport.hpp"

namespace mcptt::sip {

// Something that lives in a dialog and takes its requests.
class DialogUsage {
 public:
  virtual ~DialogUsage() = default;
  virtual void receive(IncomingRequest request) = 0;
  virtual void receive_ack(const Message& /*ack*/) {}
};

// A user agent: transport, transactions, the checks of RFC 3261 8.2, and the table of dialogs.
class Endpoint final : private Transport::User {
 public:
  class User {
   public:
    // A request outside any dialog that has passed the checks. Never ACK, CANCEL or OPTIONS.
    virtual void on_request(IncomingRequest request) = 0;
    virtual void on_flow_closed(const Flow& /*flow*/) {}
    // Just before the answer, and from inside refuse(), so it may only take note.
    virtual void on_refusing(const IncomingRequest& /*request*/, const Refusal& /*refusal*/) {}
    // That of the sender's hop, or null. A dialog that has one keeps its own.
    virtual std::shared_ptr<const Protection> protection_for(const IncomingRequest& /*request*/) {
      return nullptr;
    }

   protected:
    ~User() = default;
  };

  struct Settings {
    std::string agent;            // our name in Warning headers
    std::vector<Method> methods;  // beyond INVITE, ACK, BYE, CANCEL, OPTIONS, UPDATE and PRACK
    std::string accept;           // the body types that the user reads
    std::vector<Subnet> trusted;  // empty: requests may come from anywhere
    // Requests in a dialog go back down its flow, whatever Contact and Record-Route say, and are taken only
    // from that flow's host.
    bool pin_dialogs = false;
    std::vector<Subnet> servers;            // always trusted, and dialogs with them are never pinned
    std::optional<NextHop> outbound_proxy;  // takes all requests in dialogs
    SessionTimer::Settings session_timer;
    Transport::Settings transport;
    HopMonitor::Settings next_hops;
  };

  struct Counters {
    std::uint64_t malformed_answered = 0;
    std::uint64_t malformed_dropped = 0;
    std::uint64_t untrusted = 0;
    std::uint64_t stray_responses = 0;
  };

  Endpoint(Loop& loop, Settings settings, User& user);

  Loop& loop() { return loop_; }
  const Settings& settings() const { return settings_; }
  Transport& transport() { return transport_; }
  const Transport& transport() const { return transport_; }
  ClientTransactions& client_transactions() { return clients_; }

  // The SIP addresses of the other nodes of a cluster. They are trusted, also about whom they forward for.
  void set_siblings(std::vector<Address> siblings) { siblings_ = std::move(siblings); }
  // From now on, OPTIONS gets 503.
  void withdraw() { withdrawn_ = true; }

  // A request outside any dialog, with a new Call-ID and From tag.
  Request new_request(Method method, std::string uri, std::string_view from, std::string_view to);
  // Allow and Supported.
  void add_capabilities(Draft& draft) const;
  // Answers with the refusal, and with Accept when that is a 415.
  void refuse(IncomingRequest& request, const Refusal& refusal, Draft draft = {}) const;

  // A usage is known by our tag, which is random and so never shared by two dialogs.
  void add_usage(const std::string& local_tag, std::shared_ptr<DialogUsage> usage);
  std::shared_ptr<DialogUsage> usage(std::string_view local_tag) const;
  void remove_usage(const std::string& local_tag) { usages_.erase(local_tag); }
  // RFC 3261 12.2.2. When false, the request has been answered.
  bool admit(Dialog& dialog, IncomingRequest& request) const;
  Destination destination(const Dialog& dialog) const;
  // RFC 3261 13.2.2.4: a 2xx that nobody wants is acknowledged, and its dialog ended. Its early dialog may
  // have seen so many `pracks`.
  void dismiss(const Message& response, const Flow& flow, Draft farewell = {}, std::uint32_t pracks = 0);

  const Counters& counters() const { return counters_; }
  const HopMonitor& next_hops() const { return fail_over_.monitor(); }
  // Without probes, which come and go on an idle server too.
  std::size_t transactions() const {
    return servers_.size() + clients_.size() + fail_over_.size() - next_hops().probes_under_way();
  }
  std::size_t dialogs() const { return usages_.size(); }

 private:
  void on_message(Parsed parsed, const Flow& flow) override;
  void on_closed(const Flow& flow) override;
  bool is_trusted(const Host& host) const;
  bool is_pinned(const Dialog& dialog) const;
  const Address* sibling_behind(const Message& request, const Flow& flow) const;
  void refuse_statelessly(const Message& request, const Flow& flow, const Refusal& refusal);
  bool passes_checks(IncomingRequest& request) const;
  void dispatch(IncomingRequest request);

  Loop& loop_;
  Settings settings_;
  User& user_;
  std::string allow_;
  std::vector<Address> siblings_;
  bool withdrawn_ = false;
  Counters counters_;
  Transport transport_;
  ServerTransactions servers_;
  ClientTransactions clients_;
  FailOver fail_over_;
  std::unordered_map<std::string, std::shared_ptr<DialogUsage>> usages_;
};

}  // namespace mcptt::sip
