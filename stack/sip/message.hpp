#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/text.hpp"

namespace mcptt::bodies {
struct Sdp;
}

namespace mcptt::sip {

class Protection;

enum class Method : std::uint8_t {
  invite,
  ack,
  bye,
  cancel,
  options,
  register_,
  update,
  info,
  publish,
  subscribe,
  notify,
  message,
  refer,
  prack,
  unknown,
};

std::string_view to_string(Method method);
Method parse_method(std::string_view name);

// One value of From, To, Contact, Record-Route or P-Asserted-Identity.
struct NameAddress {
  std::string uri;
  std::string parameters;  // of the header, as "a=1;b"

  std::string_view tag() const;
};

struct Via {
  std::string host;
  std::uint16_t port = 0;
  std::string branch;
  bool rport = false;
};

struct Header {
  std::string_view name;  // never the compact form
  std::string_view value;

  // Most names differ in length, and most that match do so to the letter.
  bool is(std::string_view wanted) const {
    return name.size() == wanted.size() && (name == wanted || equals_ignoring_case(name, wanted));
  }
};

// A received request or response. Its views point into its own copy of the text.
struct Message {
  Message() = default;
  Message(Message&&) = default;
  Message& operator=(Message&&) = default;

  // What a transaction reports in place of an answer that never came (RFC 3261 8.1.3.1).
  static Message local_failure(int status);

  bool is_request() const { return status == 0; }
  bool is_provisional() const { return status < 200; }
  bool is_success() const { return status >= 200 && status < 300; }

  // The first header of that name, in any case.
  std::optional<std::string_view> header(std::string_view name) const;
  // The comma-separated tokens of all headers of that name.
  std::vector<std::string_view> tokens(std::string_view name) const;
  bool lists(std::string_view name, std::string_view token) const;
  // The header's value before any parameter; empty when it is absent.
  std::string_view token(std::string_view name) const;
  // The header's delta-seconds. Larger values than 2^32 - 1 mean that value (RFC 3261 20.19).
  std::optional<std::uint32_t> seconds(std::string_view name) const;
  std::string_view content_type() const { return header("Content-Type").value_or(""); }

  std::vector<char> text;
  Method method = Method::unknown;  // of a response: the one that it answers
  std::string_view method_name;
  std::string_view request_uri;
  int status = 0;
  std::string_view phrase;
  std::vector<Header> headers;
  std::string_view body;

  std::optional<Via> via;  // the topmost
  NameAddress from;
  NameAddress to;
  std::string_view call_id;
  std::uint32_t cseq = 0;
  std::optional<unsigned> max_forwards;
  std::optional<NameAddress> contact;  // the first
  std::vector<NameAddress> record_route;
  std::vector<NameAddress> asserted_identities;
  std::shared_ptr<const Protection> protection;  // of its hop; null for none
  // Of a 2xx: what came in a reliable provisional response. read_content() gives it if the body has no SDP.
  std::shared_ptr<const bodies::Sdp> early_answer;
};

// Of a REGISTER, PUBLISH or SUBSCRIBE, or the answer to one: the Contact's expires, else Expires, else
// `usual`.
std::uint32_t expiry_of(const Message& message, std::uint32_t usual = 3600);

}  // namespace mcptt::sip
