#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/flow.hpp"
#include "stack/bodies/multipart.hpp"
#include "stack/sip/message.hpp"

// Every message that we send is written here. A value with CR or LF in it is our own bug: std::logic_error.
namespace mcptt::sip {

// Our Contact. Its address is that of the flow on which the message leaves.
struct LocalContact {
  std::string user;
  std::string_view parameters;  // with the leading ";"; a constant
};

// The headers and body that the sender adds to those which transactions and dialogs write.
class Draft {
 public:
  Draft& add(std::string_view name, std::string_view value);
  Draft& add(std::string_view name, std::uint32_t value) { return add(name, std::to_string(value)); }
  Draft& contact(LocalContact contact);
  Draft& body(bodies::WrittenBody body);
  // For a response, in place of the status code's usual one.
  Draft& phrase(std::string_view text);

  std::string_view phrase() const { return phrase_; }
  std::size_t size() const { return headers_.size() + body_.bytes.size(); }
  bool has_body() const { return !body_.bytes.empty(); }
  void append_to(std::string& message, const Flow& flow, std::string_view advertised,
                 const Protection* protection) const;

 private:
  std::string headers_;
  std::optional<LocalContact> contact_;
  bodies::WrittenBody body_;
  std::string phrase_;
};

struct Request {
  Method method = Method::options;
  std::string uri;
  std::vector<std::string> route;  // URIs
  std::string from;                // header values, with their tags
  std::string to;
  std::string call_id;
  std::uint32_t cseq = 1;
  unsigned max_forwards = 70;
  Draft draft;
  std::shared_ptr<const Protection> protection;  // of its hop, and so of its responses; null for none
};

// `advertised`, unless empty, stands for the flow's local address.
std::string write_request(const Request& request, const Flow& flow, std::string_view branch,
                          std::string_view advertised = {});

// RFC 3261 8.2.6. `to_tag` is used when the request's To has none.
std::string write_response(const Message& request, const Flow& flow, int status, std::string_view to_tag,
                           const Draft& draft, std::string_view advertised = {});

// RFC 3261 16.6 and 16.7, for a proxy that takes the request out of its route and stays out of the dialog.
Request forwarded_request(const Message& request, const Flow& source);
std::string forwarded_response(const Message& response);

// "<uri>;tag=tag", or without the tag when that is empty.
std::string name_address(std::string_view uri, std::string_view tag = {});
// The tag in what name_address() wrote.
std::string_view tag_of(std::string_view name_address);

}  // namespace mcptt::sip
