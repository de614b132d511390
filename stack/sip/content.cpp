#include "stack/sip/content.hpp"

namespace mcptt::sip {

Decided<bodies::Body> read_content(const Message& message) {
  if (message.body.empty()) return bodies::Body{};
  auto body = bodies::read_body(message.content_type(), message.body);
  if (!body) return refuse(400, body.error().describe());
  if (body->unsupported) return refuse(415, "unsupported Content-Type");
  return std::move(*body);
}

Draft with_content(const bodies::Body& body, Draft draft) {
  return with_written_content(bodies::write_body(body), std::move(draft));
}

Draft with_written_content(bodies::WrittenBody written, Draft draft) {
  if (!written.disposition.empty()) draft.add("Content-Disposition", written.disposition);
  draft.body(written.content_type, std::move(written.bytes));
  return draft;
}

}  // namespace mcptt::sip
