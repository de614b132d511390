#include "stack/sip/dialog.hpp"

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt::sip {
namespace {

std::vector<std::string> recorded_route(const Message& message) {
  std::vector<std::string> route;
  route.reserve(message.record_route.size());
  for (const auto& hop : message.record_route) route.push_back(hop.uri);
  return route;
}

}  // namespace

Dialog Dialog::as_server(const Message& request, std::string_view local_tag, const Flow& flow) {
  Dialog dialog;
  dialog.call_id_ = request.call_id;
  dialog.local_ = name_address(request.to.uri, local_tag);
  dialog.remote_tag_ = request.from.tag();
  dialog.remote_ = name_address(request.from.uri, dialog.remote_tag_);
  dialog.target_ = request.contact ? request.contact->uri : request.from.uri;
  dialog.route_ = recorded_route(request);
  dialog.remote_cseq_ = request.cseq;
  dialog.protection_ = request.protection;
  dialog.follow(request, flow);
  return dialog;
}

Dialog Dialog::as_client(const Message& response, std::string_view request_uri, const Flow& flow) {
  Dialog dialog;
  dialog.call_id_ = response.call_id;
  dialog.local_ = name_address(response.from.uri, response.from.tag());
  dialog.remote_tag_ = response.to.tag();
  dialog.remote_ = name_address(response.to.uri, dialog.remote_tag_);
  dialog.target_ = response.contact ? response.contact->uri : request_uri;
  dialog.route_ = recorded_route(response);
  std::reverse(dialog.route_.begin(), dialog.route_.end());
  dialog.local_cseq_ = response.cseq;
  dialog.protection_ = response.protection;
  dialog.flow_ = flow;
  dialog.neighbour_port_ = flow.remote.port;
  return dialog;
}

bool Dialog::matches(const Message& request) const {
  return request.call_id == call_id_ && request.from.tag() == remote_tag_;
}

bool Dialog::take_sequence_number(const Message& request) {
  if (remote_cseq_ && request.cseq <= *remote_cseq_) return false;
  remote_cseq_ = request.cseq;
  return true;
}

void Dialog::refresh_target(const Message& message) {
  if (message.contact) target_ = message.contact->uri;
}

void Dialog::follow(const Message& request, const Flow& flow) {
  flow_ = flow;
  // A flow without a connection stands for the hop before a sibling, and has that hop's port.
  const bool via_sibling = flow.protocol != Protocol::udp && flow.connection == 0;
  neighbour_port_ = via_sibling ? flow.remote.port : request.via->port;
}

Request Dialog::request(Method method, Draft draft) {
  Request result = addressed(method, ++local_cseq_);
  result.draft = std::move(draft);
  result.protection = protection_;
  return result;
}

Request Dialog::ack(const Message& response) const { return addressed(Method::ack, response.cseq); }

Request Dialog::addressed(Method method, std::uint32_t cseq) const {
  Request result{method, target_, route_, local_, remote_, call_id_, cseq};
  const bool strict_router = !route_.empty() && !find_parameter(route_.front(), "lr");
  if (strict_router) {
    result.uri = route_.front();
    result.route.erase(result.route.begin());
    result.route.push_back(target_);
  }
  return result;
}

}  // namespace mcptt::sip
