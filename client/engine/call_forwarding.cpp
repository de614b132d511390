// TS 24.379 11.1.9.2: forwarding a call that rings here, and calling again when ours is forwarded.
#include "client/engine/call.hpp"
#include "client/engine/service_messages.hpp"

namespace mcptt::client {
namespace {

// For the 480 and the MESSAGE, whichever comes second.
constexpr Duration wait_for_the_other_half = 5s;
// A Disconnect need not say that the call is forwarded, so every failure without a reason waits this long.
constexpr Duration wait_in_case_of_forwarding = 1s;

void report_forwarding(Context& context, const McpttId& to, const std::optional<McpttId>& target,
                       bool success) {
  auto info = bodies::service_response(bodies::Service::forwarding, target, success);
  if (context.settings().short_forwarding_response) info.response_type = bodies::short_forwarding_response;
  send_service_response(context, to, std::move(info));
}

const McpttId& forwarding_target_in(const bodies::McpttInfo& request) {
  return request.forwarding_target ? *request.forwarding_target : *request.called_party_id;
}

}  // namespace

// 11.1.9.2.1. The call is rejected only once the server has taken the request, so a refusal leaves it
// ringing.
Result<> Call::request_forwarding(const Target& target, std::function<void()> accepted) {
  if (state_ != State::ringing) return fail("the call is not ringing");
  if (origination_.first_to_answer) return fail("a first-to-answer call cannot be forwarded");
  if (!context_.allows(policy::Permission::manual_call_forwarding, true)) {
    return fail("the user profile allows no forwarding by hand");
  }
  auto info = bodies::service_request(bodies::Service::forwarding);
  set_target(info, target);
  if (!info.called_party_id) return fail("forwarding needs a target");
  info.forwarding_reason = bodies::forwarding_reason::manual_input;
  info.forwarded_by = context_.settings().user;
  info.forwarded_by_alias = origination_.alias;
  info.forwarding_original_target = info.called_party_id->str();
  send_service_request(context_, bodies::Service::forwarding, peer_, std::move(info),
                       [accepted = std::move(accepted)](bool delivered) {
                         if (delivered) accepted();
                       });
  return {};
}

void Call::reject_as_forwarded() {
  if (state_ == State::ringing) reject(sip::refusal(sip::Warning::forwarded));
}

bool Call::can_be_forwarded_by(const McpttId& user) const {
  return (state_ == State::calling || state_ == State::forwarded) && !origination_.first_to_answer &&
         peer_ == user && !forwarding_request_;
}

// 11.1.9.2.2
void Call::on_forwarding_request(bodies::McpttInfo request) {
  origination_.on_outcome.emplace_back(
      [&context = context_, by = peer_, target = forwarding_target_in(request)](bool success) {
        report_forwarding(context, by, target, success);
      });
  forwarding_request_ = std::make_unique<bodies::McpttInfo>(std::move(request));
  if (state_ == State::forwarded) return call_forwarding_target();
  limit_.start(wait_for_the_other_half, [this] { call_forwarding_target(); });
}

// 11.1.1.2.1.1, on a 480 with warning 175
void Call::await_forwarding(sip::Refusal refusal) {
  const bool announced = refusal.warning == sip::Warning::forwarded;
  state_ = State::forwarded;
  limit_.start(announced ? wait_for_the_other_half : wait_in_case_of_forwarding,
               [this, announced, refusal = std::move(refusal)] {
                 if (announced) report_forwarding(context_, peer_, std::nullopt, false);
                 finish(CallFailed{id_, refusal});
               });
}

// 11.1.1.2.1.1 step 14C
void Call::call_forwarding_target() {
  const auto request = std::move(forwarding_request_);
  const McpttId by = peer_;
  const McpttId target = forwarding_target_in(*request);
  emergency_.on_response({.status = 480});
  if (!origination_.silent)
    context_.tell(CallForwarded{id_, by, target, request->forwarding_reason.value_or("")});

  Origination& call = origination_;
  auto hop = bodies::hop_in(*request, by);
  hop.sequence_number = static_cast<unsigned>(call.immediate_hops.size() + call.other_hops.size() + 1);
  const bool immediate = hop.reason == bodies::forwarding_reason::immediate;
  if (immediate) hop.reason.reset();
  (immediate ? call.immediate_hops : call.other_hops).push_back(std::move(hop));

  call.redirection = Origination::Redirection::forwarding;
  call.replaces.clear();
  call.users = {target};
  call.alias = request->forwarding_target_is_alias == true
                   ? FunctionalAlias::parse(request->forwarding_original_target.value_or(""))
                   : std::nullopt;
  originate_again();
}

}  // namespace mcptt::client
