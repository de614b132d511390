#pragma once

#include <optional>
#include <string>
#include <vector>

#include "config/settings.hpp"
#include "server/registry/bindings.hpp"
#include "stack/sip/endpoint.hpp"

namespace mcptt::server {

// How a request gets to one device.
struct Path {
  std::string uri;
  std::vector<std::string> route;
  sip::Destination destination;
  std::shared_ptr<const sip::Protection> protection;
};

// All that differs between standing behind an IMS core and serving clients directly: who sent a request, and
// how a device is reached.
class Access {
 public:
  Access(const config::Settings& settings, const Bindings& bindings, const sip::Transport& transport)
      : ims_(settings.ims), partners_(settings.partners), bindings_(bindings), transport_(transport) {}

  bool behind_core() const { return ims_.has_value(); }
  // A partner's addresses also get past the endpoint, but a partner speaks for none of our users.
  // Where a partner's subnet lies inside the core's, the narrower one decides.
  bool is_core(const Flow& flow) const;

  // The bindings that the request's sender holds, all of one user.
  std::vector<const Binding*> devices_of_sender(const sip::Message& request, const Flow& flow) const;
  std::vector<const Binding*> devices_of_sender(const sip::IncomingRequest& request) const {
    return devices_of_sender(request.message(), request.flow());
  }
  // The same, except that a third-party REGISTER is the core's, and concerns the identity in its To.
  std::vector<const Binding*> devices_concerned(const sip::IncomingRequest& request) const;
  // The device that sent it: `client` if the sender holds that one, else its latest. 404 with 141 for none.
  sip::Decided<const Binding*> sender(const sip::IncomingRequest& request,
                                      const std::optional<ClientId>& client) const;
  // The identity that the request gives for its sender. It is trustworthy only behind a core.
  std::optional<PublicIdentity> identity_of_sender(const sip::Message& request) const;

  // Nothing when its connection has closed, or no next hop is known.
  std::optional<Path> path_to(const Binding& device) const;

 private:
  const std::optional<config::Settings::Ims>& ims_;
  const std::vector<config::Settings::Peer>& partners_;
  const Bindings& bindings_;
  const sip::Transport& transport_;
};

}  // namespace mcptt::server
