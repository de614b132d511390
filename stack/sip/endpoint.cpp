#include "stack/sip/endpoint.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt::sip {
namespace {

// What TS 24.379 and RFC 3262 have us announce, and what else a request may require of us.
constexpr std::string_view announced_extensions = "timer, tdialog, norefersub, explicitsub, nosub, 100rel";
constexpr std::string_view other_extensions =
    "answermode, multiple-refer, recipient-list-invite, recipient-list-message, replaces, resource-priority";

bool is_supported(std::string_view extension) {
  for (const auto list : {announced_extensions, other_extensions}) {
    for (const auto known : split(list, ",")) {
      if (equals_ignoring_case(extension, known)) return true;
    }
  }
  return false;
}

std::string unsupported_extensions(const Message& request) {
  std::string unsupported;
  for (const auto extension : request.tokens("Require")) {
    if (!is_supported(extension)) (unsupported += unsupported.empty() ? "" : ", ") += extension;
  }
  return unsupported;
}

// RFC 7332 3. Any other request has reached its target, and may have used its last hop to do so.
bool would_go_onward(const Message& request) {
  return request.method == Method::invite && request.to.tag().empty();
}

bool needs_dialog(Method method) {
  return method == Method::bye || method == Method::update || method == Method::info ||
         method == Method::notify || method == Method::prack;
}

}  // namespace

Endpoint::Endpoint(Loop& loop, Settings settings, User& user)
    : loop_(loop),
      settings_(std::move(settings)),
      user_(user),
      transport_(loop, settings_.transport, *this),
      servers_(loop, transport_),
      clients_(loop, transport_, fail_over_),
      fail_over_(*this) {
  using enum Method;
  settings_.methods.insert(settings_.methods.begin(), {invite, ack, bye, cancel, options, update, prack});
  for (const auto method : settings_.methods) (allow_ += allow_.empty() ? "" : ", ") += to_string(method);
}

Request Endpoint::new_request(Method method, std::string uri, std::string_view from, std::string_view to) {
  Random& random = loop_.random();
  return {.method = method,
          .uri = std::move(uri),
          .from = name_address(from, random.token()),
          .to = name_address(to),
          .call_id = random.token() + random.token()};
}

void Endpoint::add_capabilities(Draft& draft) const {
  draft.add("Allow", allow_).add("Supported", announced_extensions);
}

void Endpoint::refuse(IncomingRequest& request, const Refusal& refusal, Draft draft) const {
  user_.on_refusing(request, refusal);
  if (refusal.status == 415) draft.add("Accept", settings_.accept).add("Accept-Encoding", "identity");
  add_refusal(draft, settings_.agent, refusal);
  request.respond(refusal.status, draft);
}

void Endpoint::add_usage(const std::string& local_tag, std::shared_ptr<DialogUsage> usage) {
  usages_.emplace(local_tag, std::move(usage));
}

bool Endpoint::admit(Dialog& dialog, IncomingRequest& request) const {
  if (!dialog.matches(request.message())) {
    request.respond(481);
  } else if (is_pinned(dialog) && request.flow().remote.host != dialog.flow().remote.host) {
    refuse(request, {.status = 403, .text = "this dialog belongs to another host"});
  } else if (dialog.flow().protocol == Protocol::tls && request.flow().protocol != Protocol::tls) {
    refuse(request, {.status = 403, .text = "this dialog needs TLS"});
  } else if (!dialog.take_sequence_number(request.message())) {
    refuse(request, {.status = 500, .text = "CSeq out of order"});
  } else {
    dialog.follow(request.message(), request.flow());
    if (dialog.protection()) request.set_protection(dialog.protection());
    return true;
  }
  return false;
}

Destination Endpoint::destination(const Dialog& dialog) const {
  if (settings_.outbound_proxy) return *settings_.outbound_proxy;
  const Flow& flow = dialog.flow();
  if (is_pinned(dialog)) return flow;
  const auto hop = NextHop::parse(dialog.first_hop());
  // A hop that is given by name is the neighbour that we already have. So is one that would leave TLS.
  if (!hop || (flow.protocol == Protocol::tls && hop->protocol != Protocol::tls))
    return transport_.is_open(flow) ? Destination(flow) : dialog.neighbour();
  const bool same_way = hop->address == flow.remote && hop->protocol.value_or(flow.protocol) == flow.protocol;
  if (same_way && transport_.is_open(flow)) return flow;
  return *hop;
}

void Endpoint::dismiss(const Message& response, const Flow& flow, Draft farewell, std::uint32_t pracks) {
  Dialog dialog = Dialog::as_client(response, response.to.uri, flow);
  dialog.skip_sequence_numbers(pracks);
  const Destination way = destination(dialog);
  clients_.acknowledge(response, dialog.ack(response), way);
  clients_.send(dialog.request(Method::bye, std::move(farewell)), way);
}

void Endpoint::on_message(Parsed parsed, const Flow& flow) {
  Message& message = parsed.message;
  if (parsed.defect && !parsed.answerable()) {
    ++counters_.malformed_dropped;
  } else if (!message.is_request()) {
    if (!transport_.admits(flow) || !clients_.receive(message)) ++counters_.stray_responses;
  } else if ((!is_trusted(flow.remote.host) && sibling_behind(message, flow) == nullptr) ||
             !transport_.admits(flow)) {
    ++counters_.untrusted;
    refuse_statelessly(message, flow, {.status = 403, .text = "this source is not trusted"});
  } else if (parsed.defect) {
    ++counters_.malformed_answered;
    refuse_statelessly(message, flow, {.status = parsed.defect->status, .text = parsed.defect->reason});
  } else if (message.method == Method::options && sibling_behind(message, flow) != nullptr) {
    refuse_statelessly(message, flow, {.status = withdrawn_ ? 503 : 200});
  } else if (servers_.absorb(message)) {
    return;
  } else if (message.method == Method::ack) {
    if (const auto owner = usage(message.to.tag())) owner->receive_ack(message);
  } else if (message.method == Method::cancel) {
    servers_.cancel(servers_.begin(std::move(message), flow));
  } else {
    dispatch(servers_.begin(std::move(message), flow));
  }
}

void Endpoint::on_closed(const Flow& flow) {
  clients_.on_closed(flow);
  user_.on_flow_closed(flow);
}

bool Endpoint::is_trusted(const Host& host) const {
  return settings_.trusted.empty() || is_within(host, settings_.trusted) ||
         is_within(host, settings_.servers);
}

bool Endpoint::is_pinned(const Dialog& dialog) const {
  const Host& far = dialog.flow().remote.host;
  const auto is_far_end = [&](const Address& sibling) {
    return sibling == dialog.flow().remote || sibling == dialog.neighbour().address;
  };
  return settings_.pin_dialogs && !is_within(far, settings_.servers) &&
         std::ranges::none_of(siblings_, is_far_end);
}

// A connection comes from any port, but its Via names the listener.
const Address* Endpoint::sibling_behind(const Message& request, const Flow& flow) const {
  const bool by_udp = flow.protocol == Protocol::udp || !request.via;
  const Address sender{flow.remote.host, by_udp ? flow.remote.port : request.via->port};
  const auto found = std::ranges::find(siblings_, sender);
  return found == siblings_.end() ? nullptr : &*found;
}

// RFC 3261 8.2.7: strangers and garbage cost no memory.
void Endpoint::refuse_statelessly(const Message& request, const Flow& flow, const Refusal& refusal) {
  if (request.method == Method::ack) return;
  Draft draft;
  add_refusal(draft, settings_.agent, refusal);
  const auto tag = std::to_string(std::hash<std::string>{}(request.via->branch));
  transport_.send(ReturnPath(*request.via, flow).flow,
                  write_response(request, flow, refusal.status, tag, draft));
}

bool Endpoint::passes_checks(IncomingRequest& request) const {
  const Message& message = request.message();
  const auto& methods = settings_.methods;
  const auto scheme = to_lower(cut(message.request_uri, ':').first);
  const auto encoding = message.token("Content-Encoding");

  if (std::find(methods.begin(), methods.end(), message.method) == methods.end()) {
    request.respond(message.method == Method::unknown ? 501 : 405, Draft().add("Allow", allow_));
  } else if (scheme != "sip" && scheme != "sips" && scheme != "tel") {
    request.respond(416);
  } else if (message.max_forwards == 0U && would_go_onward(message)) {
    request.respond(483);
  } else if (const auto unsupported = unsupported_extensions(message); !unsupported.empty()) {
    request.respond(420, Draft().add("Unsupported", unsupported));
  } else if (!encoding.empty() && !equals_ignoring_case(encoding, "identity")) {
    refuse(request, {.status = 415, .text = "unsupported Content-Encoding"});
  } else if ((message.method == Method::invite || message.method == Method::update) &&
             SessionTimer::too_short(message)) {
    request.respond(422, Draft().add("Min-SE", SessionTimer::shortest_interval));
  } else {
    return true;
  }
  return false;
}

void Endpoint::dispatch(IncomingRequest request) {
  if (const Address* sibling = sibling_behind(request.message(), request.flow()))
    request.set_sibling(*sibling);
  if (!passes_checks(request)) return;
  request.set_protection(user_.protection_for(request));
  const Method method = request.message().method;
  // REGISTER and PUBLISH make no dialog, so a To tag repeated from an earlier answer means nothing.
  const bool in_dialog =
      !request.message().to.tag().empty() && method != Method::register_ && method != Method::publish;
  const auto owner = in_dialog ? usage(request.message().to.tag()) : nullptr;
  const std::string invite = method == Method::invite ? request.key() : "";

  if (owner == nullptr && (in_dialog || needs_dialog(method))) {
    request.respond(481);
  } else if (method == Method::options && withdrawn_ && !in_dialog) {
    refuse(request, {.status = 503, .text = "this node is shutting down"});
  } else if (method == Method::options) {
    Draft draft;
    add_capabilities(draft);
    request.respond(200, draft.add("Accept", settings_.accept));
  } else if (owner != nullptr) {
    owner->receive(std::move(request));
  } else {
    user_.on_request(std::move(request));
  }
  if (!invite.empty()) servers_.keep_waiting(invite);
}

std::shared_ptr<DialogUsage> Endpoint::usage(std::string_view local_tag) const {
  const auto found = usages_.find(std::string(local_tag));
  return found == usages_.end() ? nullptr : found->second;
}

}  // namespace mcptt::sip
