#pragma once

#include "client/engine/call_backs.hpp"
#include "client/engine/calls.hpp"
#include "client/engine/early_transfers.hpp"
#include "client/engine/functional_aliases.hpp"
#include "client/engine/service_authorisation.hpp"
#include "client/engine/transfers.hpp"

namespace mcptt::client {

// The engine's procedures, wired together. Each request from the server goes to the one that it is for.
class Engine::Parts final : private sip::Endpoint::User {
 public:
  Parts(Loop& loop, Settings settings, EventHandler on_event);

  Context context;
  ServiceAuthorisation authorisation;
  FunctionalAliases aliases;
  Sessions sessions;
  Calls calls;
  Transfers transfers;
  CallBacks call_backs;

 private:
  void follow(const Event& event);
  void on_request(sip::IncomingRequest request) override;
  void on_flow_closed(const Flow& flow) override;
  std::shared_ptr<const sip::Protection> protection_for(const sip::IncomingRequest& /*request*/) override {
    return context.keys().hop();
  }
  void answer(sip::IncomingRequest& request, const bodies::McpttInfo& info);
  sip::Decided<Sequel> on_message(const bodies::McpttInfo& info);
  sip::Decided<Sequel> on_service_request(bodies::Service service, const McpttId& sender,
                                          const bodies::McpttInfo& info);
  void on_service_response(bodies::Service service, const McpttId& sender, const bodies::McpttInfo& info);

  EarlyTransfers early_transfers_;
  Timer without_core_;
};

}  // namespace mcptt::client
