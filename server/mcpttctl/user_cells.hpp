#pragma once

#include <boost/json/value.hpp>

#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// A cell of a sheet of users, to and from a value of the JSON profile.
namespace mcptt::ctl {

enum class CellKind : std::uint8_t {
  user,
  text,
  yes_or_no,
  name,
  names,
  recipient,
  condition,
  seconds,
  count
};

// `cell` is not empty. A bare name is in `domain`. The error quotes the cell.
Result<boost::json::value> read_cell(CellKind kind, std::string_view cell, std::string_view domain);

// Empty for null and for an empty list.
std::string write_cell(CellKind kind, const boost::json::value& value);

}  // namespace mcptt::ctl
