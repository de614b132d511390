// Whose a SIP message is, and of which call.
#include <utility>

#include "server/trace/claimed_user.hpp"
#include "server/trace/redaction.hpp"
#include "server/trace/tracer.hpp"
#include "stack/sip/refer.hpp"

namespace mcptt::server {
namespace {

using sip::Method;

// Of a message that we have written, which has no compact or folded headers.
std::string_view call_id_in(std::string_view text) {
  for (auto [line, rest] = cut(text, '\n'); line.size() > 1; std::tie(line, rest) = cut(rest, '\n')) {
    constexpr std::string_view name = "Call-ID:";
    if (equals_ignoring_case(line.substr(0, name.size()), name)) return trim(line.substr(name.size()));
  }
  return {};
}

std::string_view own_tag_in(const sip::Message& message, bool sent) {
  return message.is_request() == sent ? message.from.tag() : message.to.tag();
}

bool makes_dialog(const sip::Message& message) {
  return message.method == Method::invite || message.method == Method::subscribe ||
         message.method == Method::notify;
}

// Parsing has overwritten the line ends in its own copy.
std::string text_of_parsed(const sip::Message& request) {
  std::string text(request.method_name);
  text.append(" ").append(request.request_uri).append(" SIP/2.0\r\n");
  for (const auto& [name, value] : request.headers)
    text.append(name).append(": ").append(value).append("\r\n");
  return text.append("\r\n").append(request.body);
}

std::string rung_label(std::string_view redacted) {
  constexpr std::size_t longest = 80;
  const auto [first, rest] = cut(trim(cut(redacted, '\n').first), ' ');
  return std::string((equals_ignoring_case(first, "SIP/2.0") ? rest : first).substr(0, longest));
}

}  // namespace

void Tracer::on_received(const sip::Message& message, std::string_view text, const Flow& flow) {
  if (const Owner* owner = owner_of(message, false)) return keep(*owner, message, text, flow, false);
  if (!message.is_request()) return;
  const McpttId sender = sender_of(message, flow);
  if (traces(sender)) keep({sender, call_left_by(message, sender)}, message, text, flow, false);
}

void Tracer::on_sent(std::string_view text, const Flow& flow) {
  const auto [method, rest] = cut(text, ' ');
  const bool may_begin = method == "INVITE" || method == "MESSAGE" || method == "SUBSCRIBE";
  const McpttId addressee = may_begin ? hooks_.addressee(cut(rest, ' ').first, flow) : McpttId();
  if (!traces(addressee) && !followed_.may_have(call_id_in(text))) return;

  const sip::Message message = sip::parse(text).message;
  if (const Owner* owner = owner_of(message, true)) return keep(*owner, message, text, flow, true);
  if (message.to.tag().empty()) keep({addressee}, message, text, flow, true);
}

auto Tracer::owner_of(const sip::Message& message, bool sent) const -> const Owner* {
  if (!followed_.may_have(message.call_id)) return nullptr;
  if (const Owner* owner = followed_.find(FollowedMessages::transaction_key(message))) return owner;
  return followed_.find(FollowedMessages::dialog_key(message.call_id, own_tag_in(message, sent)));
}

// A log-on is its token's user's, whoever had that flow or identity before. If the token is hidden, so is
// the sender, until attribute().
McpttId Tracer::sender_of(const sip::Message& request, const Flow& flow) const {
  if (may_carry_token(request)) return user_claimed_in(request.body);
  McpttId user = hooks_.bound_sender(request, flow);
  return user.empty() ? hooks_.self_named_sender(request, flow) : user;
}

// A REFER that leaves a call has a Call-ID of its own, and names the session that the call is in.
std::string Tracer::call_left_by(const sip::Message& request, const McpttId& user) const {
  if (request.method != Method::refer || !sip::read_call_to_leave(request)) return {};
  const auto name = sip::read_target_dialog(request);
  if (!name) return {};
  for (const auto* tag : {&name->to_tag, &name->from_tag}) {
    const Owner* session = followed_.find(FollowedMessages::dialog_key(name->call_id, *tag));
    if (session != nullptr && session->user == user) return session->call;
  }
  return {};
}

void Tracer::attribute(const sip::IncomingRequest& request, const McpttId& user) {
  const sip::Message& message = request.message();
  if (!may_carry_token(message) || !user_claimed_in(message.body).empty()) return;
  const std::size_t key = FollowedMessages::transaction_key(message);
  if (std::exchange(last_attributed_, key) == key) return;
  McpttId sender = user.empty() ? hooks_.self_named_sender(message, request.flow()) : user;
  if (sender.empty()) sender = hooks_.bound_sender(message, request.flow());
  take_late(request, sender);
}

void Tracer::note_forwarded(const sip::IncomingRequest& request) {
  take_late(request, sender_of(request.message(), request.flow()));
}

void Tracer::take_late(const sip::IncomingRequest& request, const McpttId& user) {
  const sip::Message& message = request.message();
  if (!traces(user) || owner_of(message, false) != nullptr) return;
  keep({user, call_left_by(message, user)}, message, text_of_parsed(message), request.flow(), false);
}

void Tracer::keep(Owner owner, const sip::Message& message, std::string_view text, const Flow& flow,
                  bool sent) {
  if (!traces(owner.user)) return;
  std::string redacted = redact_sip(text);
  auto label = rung_label(redacted);
  add(owner.user,
      numbered({.time = loop_.clock().wall(),
                .call = std::string(traced_call_id(owner.call.empty() ? message.call_id : owner.call)),
                .label = std::move(label),
                .bytes = std::move(redacted),
                .user = owner.user,
                .sent = sent,
                .flow = flow}));

  // Our tag in a message that we receive is only the sender's word.
  const auto tag = own_tag_in(message, sent);
  if (makes_dialog(message) && !tag.empty() && sent) {
    const std::size_t dialog = FollowedMessages::dialog_key(message.call_id, tag);
    const bool is_accepted = message.is_request() || message.status < 300;
    if (is_accepted && followed_.find(dialog) == nullptr) remember(message.call_id, dialog, owner);
  }
  if (message.is_request())
    remember(message.call_id, FollowedMessages::transaction_key(message), std::move(owner));
}

void Tracer::follow(const McpttId& user, const sip::Replaces& name, std::string_view call) {
  if (!traces(user)) return;
  remember(name.call_id, FollowedMessages::dialog_key(name.call_id, name.to_tag),
           {user, std::string(traced_call_id(call))});
}

// A dialog may be silent for longer than two generations last.
void Tracer::remember(std::string_view call_id, std::size_t key, Owner owner) {
  if (!followed_.add(call_id, key, std::move(owner))) return;
  relisting_.start(0s, [this] {
    for (const auto& [user, timer] : running_) list_dialogs_of(user);
    relisting_.stop();
  });
}

void Tracer::ask_for_dialogs(std::function<void(const McpttId&)> lister) {
  listers_.push_back(std::move(lister));
}

void Tracer::list_dialogs_of(const McpttId& user) {
  for (const auto& lister : listers_) lister(user);
}

}  // namespace mcptt::server
