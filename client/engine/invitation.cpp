#include "client/engine/invitation.hpp"

namespace mcptt::client {

sip::Session::Handle Invitation::send(Context& context, sip::Request request,
                                      sip::Session::Observer& observer) {
  if (context.credentials().has_password()) request_ = std::make_unique<sip::Request>(request);
  return sip::Session::invite(context.endpoint(), context.credentials().sign(std::move(request), tries_),
                              context.settings().server, Context::contact(), observer);
}

std::optional<sip::Session::Handle> Invitation::send_again(Context& context, sip::Session::Ending ending,
                                                           const sip::Message& message,
                                                           sip::Session::Observer& observer) {
  context.note_response(message);
  if (!request_ || ending != sip::Session::Ending::refused ||
      !context.credentials().takes_challenge(message, tries_)) {
    return std::nullopt;
  }
  request_->cseq = message.cseq + 1;
  return send(context, std::move(*request_), observer);
}

}  // namespace mcptt::client
