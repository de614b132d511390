#pragma once

#include <boost/json/object.hpp>

#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// A user profile as plain JSON, in the form that docs/api.md gives. The XML stays the stored form.
namespace mcptt::server {

struct FieldFault {
  std::string field;  // as "forwarding.target"; empty when the fault is the stored document's
  std::string cause;  // worded to follow the field's name
};

Result<boost::json::object> profile_as_json(std::string_view xml);

// Applies a merge patch (RFC 7396) to `xml`, or to a profile that allows nothing when that is empty. Only the
// elements whose value changes are touched, and if none does, the result is `xml` itself.
Result<std::string, FieldFault> patch_profile(const McpttId& user, std::string_view xml,
                                              const boost::json::object& patch);

}  // namespace mcptt::server
