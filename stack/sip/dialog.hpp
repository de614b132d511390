#pragma once

#include <string>
#include <vector>

#include "stack/base/flow.hpp"
#include "stack/sip/message.hpp"
#include "stack/sip/replaces.hpp"
#include "stack/sip/writer.hpp"

namespace mcptt::sip {

// RFC 3261 12
class Dialog {
 public:
  Dialog() = default;
  static Dialog as_server(const Message& request, std::string_view local_tag, const Flow& flow);
  // `request_uri` stands in for a missing Contact.
  static Dialog as_client(const Message& response, std::string_view request_uri, const Flow& flow);

  bool matches(const Message& request) const;
  Replaces name() const { return {call_id_, std::string(tag_of(local_)), remote_tag_}; }
  // False when the request is out of order (12.2.2).
  bool take_sequence_number(const Message& request);
  void refresh_target(const Message& message);

  // 12.2.1.1
  Request request(Method method, Draft draft = {});
  Request ack(const Message& response) const;
  // For those that its early form has used.
  void skip_sequence_numbers(std::uint32_t count) { local_cseq_ += count; }

  const std::string& target() const { return target_; }
  // The first element that our requests go to.
  std::string_view first_hop() const { return route_.empty() ? target_ : route_.front(); }
  const Flow& flow() const { return flow_; }
  const std::shared_ptr<const Protection>& protection() const { return protection_; }
  // Where the far end of that flow takes new connections.
  NextHop neighbour() const { return {{flow_.remote.host, neighbour_port_}, flow_.protocol}; }
  void follow(const Message& request, const Flow& flow);
  void follow(const Flow& flow) { flow_ = flow; }

 private:
  Request addressed(Method method, std::uint32_t cseq) const;

  std::string call_id_;
  std::string local_;  // header values, with their tags
  std::string remote_;
  std::string remote_tag_;
  std::string target_;
  std::vector<std::string> route_;
  std::uint32_t local_cseq_ = 0;
  std::optional<std::uint32_t> remote_cseq_;
  Flow flow_;
  std::uint16_t neighbour_port_ = 0;
  std::shared_ptr<const Protection> protection_;
};

}  // namespace mcptt::sip
