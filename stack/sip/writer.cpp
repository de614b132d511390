#include "stack/sip/writer.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <utility>

#include "stack/base/text.hpp"
#include "stack/sip/protection.hpp"
#include "stack/sip/status.hpp"

namespace mcptt::sip {
namespace {

template <class... Pieces>
void append_line(std::string& text, const Pieces&... pieces) {
  const auto start = text.size();
  (text.append(pieces), ...);
  if (text.find('\r', start) != std::string::npos || text.find('\n', start) != std::string::npos) {
    text.resize(start);
    throw std::logic_error("a line end inside a SIP header");
  }
  text += "\r\n";
}

// Where the first value of a Via header ends: a quoted parameter may hold a comma.
std::size_t end_of_first_value(std::string_view value) {
  bool quoted = false;
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (value[i] == ',' && !quoted) return i;
    if (value[i] == '"') quoted = !quoted;
    if (value[i] == '\\' && quoted) ++i;
  }
  return value.size();
}

// RFC 3261 18.2.1 and RFC 3581 4: the topmost Via learns where the request really came from.
std::string stamp_via(std::string_view value, const Via& via, const Address& source) {
  if (!via.rport && Host::parse(via.host) == source.host) return std::string(value);
  const auto end = end_of_first_value(value);
  std::string stamped;
  for (const auto piece : split(value.substr(0, end), ";")) {
    const auto name = trim(cut(piece, '=').first);
    if (!equals_ignoring_case(name, "rport") && !equals_ignoring_case(name, "received"))
      (stamped += piece) += ';';
  }
  if (via.rport) stamped += "rport=" + std::to_string(source.port) + ";";
  return (stamped += "received=" + source.host.to_string()) += value.substr(end);
}

void copy_headers(std::string& text, const Message& request, std::string_view name) {
  for (const auto& header : request.headers) {
    if (header.is(name)) append_line(text, name, ": ", header.value);
  }
}

void copy_vias(std::string& text, const Message& request, const Address& source) {
  bool topmost = true;
  for (const auto& header : request.headers) {
    if (!header.is("Via")) continue;
    append_line(text, "Via: ", topmost ? stamp_via(header.value, *request.via, source) : header.value);
    topmost = false;
  }
}

struct ProtocolSpelling {
  std::string_view in_via;
  std::string_view in_uri;
};

ProtocolSpelling spelling_of(Protocol protocol) {
  if (protocol == Protocol::tls) return {"TLS", ";transport=tls"};
  if (protocol == Protocol::tcp) return {"TCP", ";transport=tcp"};
  return {"UDP", ""};
}

std::string own_address(const Flow& flow, std::string_view advertised) {
  return advertised.empty() ? flow.local.to_string() : std::string(advertised);
}

void append_body(std::string& text, const bodies::WrittenBody& body) {
  if (!body.bytes.empty()) append_line(text, "Content-Type: ", body.content_type);
  if (!body.disposition.empty()) append_line(text, "Content-Disposition: ", body.disposition);
  if (!body.id.empty()) append_line(text, "Content-ID: <", body.id, ">");
  append_line(text, "Content-Length: ", std::to_string(body.bytes.size()));
  (text += "\r\n") += body.bytes;
}

}  // namespace

Draft& Draft::add(std::string_view name, std::string_view value) {
  append_line(headers_, name, ": ", value);
  return *this;
}

Draft& Draft::contact(LocalContact contact) {
  contact_ = std::move(contact);
  return *this;
}

Draft& Draft::body(bodies::WrittenBody body) {
  body_ = std::move(body);
  return *this;
}

Draft& Draft::phrase(std::string_view text) {
  phrase_ = text;
  return *this;
}

void Draft::append_to(std::string& message, const Flow& flow, std::string_view advertised,
                      const Protection* protection) const {
  if (contact_) {
    append_line(message, "Contact: <sip:", contact_->user, "@", own_address(flow, advertised),
                spelling_of(flow.protocol).in_uri, ">", contact_->parameters);
  }
  message += headers_;
  protection != nullptr&& has_body() ? append_body(message, protection->seal(body_))
                                     : append_body(message, body_);
}

std::string write_request(const Request& request, const Flow& flow, std::string_view branch,
                          std::string_view advertised) {
  std::string text;
  text.reserve(request.draft.size() + 512);
  append_line(text, to_string(request.method), " ", request.uri, " SIP/2.0");
  append_line(text, "Via: SIP/2.0/", spelling_of(flow.protocol).in_via, " ", own_address(flow, advertised),
              ";branch=", branch, ";rport");
  append_line(text, "Max-Forwards: ", std::to_string(request.max_forwards));
  for (const auto& hop : request.route) append_line(text, "Route: <", hop, ">");
  append_line(text, "From: ", request.from);
  append_line(text, "To: ", request.to);
  append_line(text, "Call-ID: ", request.call_id);
  append_line(text, "CSeq: ", std::to_string(request.cseq), " ", to_string(request.method));
  request.draft.append_to(text, flow, advertised, request.protection.get());
  return text;
}

std::string write_response(const Message& request, const Flow& flow, int status, std::string_view to_tag,
                           const Draft& draft, std::string_view advertised) {
  std::string text;
  text.reserve(draft.size() + 384);
  append_line(text, "SIP/2.0 ", std::to_string(status), " ",
              draft.phrase().empty() ? reason_phrase(status) : draft.phrase());
  copy_vias(text, request, flow.remote);
  if (status > 100 && status < 300) copy_headers(text, request, "Record-Route");
  copy_headers(text, request, "From");
  if (const auto to = request.header("To")) {
    const bool add_tag = status > 100 && request.to.tag().empty();
    append_line(text, "To: ", *to, add_tag ? ";tag=" : "", add_tag ? to_tag : "");
  }
  copy_headers(text, request, "Call-ID");
  copy_headers(text, request, "CSeq");
  draft.append_to(text, flow, advertised, request.protection.get());
  return text;
}

Request forwarded_request(const Message& request, const Flow& source) {
  Request onward{.method = request.method,
                 .uri = std::string(request.request_uri),
                 .from = std::string(*request.header("From")),
                 .to = std::string(*request.header("To")),
                 .call_id = std::string(request.call_id),
                 .cseq = request.cseq,
                 .max_forwards = std::max(request.max_forwards.value_or(70), 1U) - 1};
  constexpr std::array written_anew{"Max-Forwards", "Route", "From",         "To",
                                    "Call-ID",      "CSeq",  "Content-Type", "Content-Length"};
  bool topmost = true;
  for (const auto& header : request.headers) {
    if (std::ranges::any_of(written_anew, [&](const char* name) { return header.is(name); })) continue;
    const bool stamps = header.is("Via") && std::exchange(topmost, false);
    onward.draft.add(header.name,
                     stamps ? stamp_via(header.value, *request.via, source.remote) : header.value);
  }
  onward.draft.body(
      {.content_type = std::string(request.content_type()), .bytes = std::string(request.body)});
  return onward;
}

std::string forwarded_response(const Message& response) {
  std::string text;
  text.reserve(response.text.size());
  append_line(text, "SIP/2.0 ", std::to_string(response.status), " ", response.phrase);
  bool topmost = true;
  for (const auto& header : response.headers) {
    std::string_view value = header.value;
    if (header.is("Via") && std::exchange(topmost, false)) {
      value = trim(value.substr(std::min(end_of_first_value(value) + 1, value.size())));
      if (value.empty()) continue;
    }
    append_line(text, header.name, ": ", value);
  }
  return (text += "\r\n") += response.body;
}

std::string name_address(std::string_view uri, std::string_view tag) {
  std::string text = "<";
  (text += uri) += '>';
  if (!tag.empty()) (text += ";tag=") += tag;
  return text;
}

std::string_view tag_of(std::string_view name_address) {
  return find_parameter(cut(name_address, '>').second, "tag").value_or("");
}

}  // namespace mcptt::sip
