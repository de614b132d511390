#pragma once

#include <boost/json/object.hpp>

#include "server/admin/audit.hpp"
#include "server/admin/profile_json.hpp"
#include "server/admin/store_reading.hpp"

// Changing a document that others may be changing too, here or at another node.
namespace mcptt::server {

struct Revision {
  std::variant<db::PutProfile, db::DeleteProfile, db::PutServiceConfiguration> change;
  Action action;
  std::function<http::Response(Node&)> apply;
};

// Reads the document, has `make` revise it, checks If-Match and If-None-Match, and commits on the condition
// that the document is still the one that was read. If it is not, all that is done again. `make` runs beside
// the signalling loop.
using Reviser = std::function<Result<Revision, http::Response>(const Exchange&, const StoredDocument&)>;
void revise(Exchange exchange, Reviser make);

// For a revision that does not depend on what is stored. Without a precondition, nothing is read.
void overwrite(Exchange exchange, Revision revision);

// A merge patch of the profile of the user in the path.
struct ProfileEdit {
  std::string_view action;
  boost::json::object patch;
  std::function<http::Response(const boost::json::object& profile)> show;
  std::string_view field_prefix;  // what the patch's members have, and those of the request's body lack
  bool may_create = false;
};
void edit_profile(Exchange exchange, ProfileEdit edit);

}  // namespace mcptt::server
