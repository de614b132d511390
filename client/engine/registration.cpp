#include "client/engine/registration.hpp"

#include <algorithm>
#include <utility>

#include "stack/base/text.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/header_grammar.hpp"

namespace mcptt::client {
namespace {

std::vector<sip::NameAddress> addresses_under(const sip::Message& response, std::string_view name) {
  std::vector<sip::NameAddress> addresses;
  for (const auto& header : response.headers) {
    if (header.is(name)) sip::parse_name_addresses(header.value, addresses);
  }
  return addresses;
}

bool is_own_contact(const std::string& uri, const Settings& settings) {
  const std::string own = "sip:" + Context::contact().user + "@" + settings.local.to_string();
  const bool by_udp = equals_ignoring_case(find_parameter(uri, "transport").value_or("udp"), "udp");
  return canonical_uri(uri) == canonical_uri(own) && by_udp == (settings.server.protocol == Protocol::udp);
}

// RFC 3261 10.2.4. Where a NAT's proxy has rewritten our Contact, any of those listed may be ours.
std::uint32_t granted_seconds(const sip::Message& response, const Settings& settings, std::uint32_t asked) {
  const std::uint32_t usual = response.seconds("Expires").value_or(asked);
  std::optional<std::uint32_t> shortest;
  for (const auto& contact : addresses_under(response, "Contact")) {
    const auto seconds =
        parse_number<std::uint32_t>(find_parameter(contact.parameters, "expires").value_or(""))
            .value_or(usual);
    if (is_own_contact(contact.uri, settings)) return seconds;
    if (seconds > 0) shortest = std::min(seconds, shortest.value_or(seconds));
  }
  return shortest.value_or(usual);
}

// RFC 3608 6.1
std::vector<std::string> service_route_in(const sip::Message& response) {
  auto hops = addresses_under(response, "Service-Route");
  std::vector<std::string> route;
  route.reserve(hops.size());
  for (auto& hop : hops) route.push_back(std::move(hop.uri));
  return route;
}

}  // namespace

Registration::Registration(Context& context, std::function<void(const sip::Refusal&)> on_lost)
    : context_(context), on_lost_(std::move(on_lost)), refresh_(context.loop().clock()) {}

void Registration::begin(const bodies::Body& body, std::shared_ptr<const sip::Protection> protection,
                         OnOutcome on_outcome) {
  auto request = new_request();
  request.draft = sip::with_content(body, std::move(request.draft));
  request.protection = std::move(protection);
  exchange_ = Exchange{.request = std::move(request), .on_outcome = std::move(on_outcome)};
  send();
}

void Registration::refresh() {
  begin({}, context_.keys().hop(), [this](const sip::Decided<>& outcome) {
    if (!outcome) on_lost_(outcome.error());
  });
}

void Registration::end(OnOutcome on_outcome) {
  held_ = false;
  context_.set_service_route({});
  exchange_ = Exchange{.request = new_request(), .removes = true, .on_outcome = std::move(on_outcome)};
  send();
}

void Registration::abandon() {
  exchange_.reset();
  refresh_.stop();
}

sip::Request Registration::new_request() {
  auto request = context_.new_request(sip::Method::register_);
  if (call_id_.empty()) call_id_ = request.call_id;
  request.call_id = call_id_;
  request.uri = "sip:" + std::string(registrar_domain(context_.settings()));
  request.draft.contact(Context::contact()).add("Supported", "path");
  return request;
}

void Registration::send() {
  refresh_.stop();
  sip::Request request = exchange_->request;
  request.cseq = ++cseq_;
  request.draft.add("Expires", exchange_->removes ? 0 : seconds_);
  context_.send_once(context_.credentials().sign(std::move(request), exchange_->tries),
                     [this, cseq = cseq_](const sip::Message& response) {
                       if (exchange_ && cseq == cseq_) on_final(response);
                     });
}

void Registration::on_final(const sip::Message& response) {
  if (context_.credentials().takes_challenge(response, exchange_->tries) || lengthens(response))
    return send();
  const Exchange finished = *std::exchange(exchange_, std::nullopt);
  const auto outcome = conclude(response, finished);
  if (finished.on_outcome) finished.on_outcome(outcome);
}

// RFC 3261 10.2.8
bool Registration::lengthens(const sip::Message& response) {
  const auto least = response.seconds("Min-Expires").value_or(0);
  if (response.status != 423 || exchange_->removes || least <= seconds_) return false;
  if (std::exchange(exchange_->lengthened, true)) return false;
  seconds_ = least;
  exchange_->tries = {};  // the password was good, though its nonce may serve only once
  return true;
}

sip::Decided<> Registration::conclude(const sip::Message& response, const Exchange& exchange) {
  if (!response.is_success()) {
    sip::Refusal refusal = context_.credentials().refusal_in(response);
    // Some cores say this to a wrong password, in place of a further challenge.
    if (refusal.status == 403 && refusal.warning == sip::Warning::none && !exchange.tries.answered.empty())
      refusal.cause = "the SIP password of " + context_.settings().sip_account->user + " may be wrong";
    return tl::unexpected(std::move(refusal));
  }
  if (exchange.removes) return {};
  const Duration granted = std::chrono::seconds(granted_seconds(response, context_.settings(), seconds_));
  if (granted == 0s) return sip::refuse(500, "the registrar has granted no time");
  held_ = true;
  context_.set_service_route(service_route_in(response));
  refresh_.start(granted / 2, [this] { refresh(); });
  return {};
}

}  // namespace mcptt::client
