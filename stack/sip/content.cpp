#include "stack/sip/content.hpp"

#include "stack/sip/protection.hpp"

namespace mcptt::sip {
namespace {

Decided<bodies::Body> read_own_body(const Message& message) {
  if (message.body.empty()) return bodies::Body{};
  if (message.protection) return message.protection->read(message);
  auto body = as_content(bodies::read_body(message.content_type(), message.body));
  const auto holds = [&](std::string_view mark) { return message.body.find(mark) != std::string_view::npos; };
  // An encrypted element cannot be read, but an encrypted URI would pass for some other URI.
  const bool may_hide_uris = !body || !body->recipients.empty() || body->settings || body->presence;
  if ((!body && holds("EncryptedData")) || (may_hide_uris && holds(";alg=128-aes-gcm")))
    return refuse(Warning::undecryptable, "the sender has no CSK here");
  return body;
}

}  // namespace

Decided<bodies::Body> read_content(const Message& message) {
  auto body = read_own_body(message);
  if (message.early_answer && body && !body->sdp) body->sdp = *message.early_answer;
  return body;
}

Decided<bodies::Body> as_content(Result<bodies::Body> body) {
  if (!body) return refuse(400, body.error().describe());
  if (body->unsupported) return refuse(415, "unsupported Content-Type");
  return std::move(*body);
}

Draft with_content(const bodies::Body& body, Draft draft) {
  draft.body(bodies::write_body(body));
  return draft;
}

}  // namespace mcptt::sip
