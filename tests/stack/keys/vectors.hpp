#pragma once

#include <boost/json/parse.hpp>

#include "stack/keys/hex.hpp"
#include "tests/files/files.hpp"

namespace mcptt::test {

// An object in one of the files of known answers.
class Vector {
 public:
  explicit Vector(boost::json::value value) : value_(std::move(value)) {}
  static Vector load(const std::string& name) {
    return Vector(boost::json::parse(contents_of(shared_path("vectors/" + name + ".json"))));
  }

  Vector part(std::string_view name) const { return Vector(value_.at(name)); }
  std::vector<Vector> list(std::string_view name) const {
    const auto& items = value_.at(name).as_array();
    EXPECT_FALSE(items.empty());
    return {items.begin(), items.end()};
  }
  std::string text(std::string_view name) const { return value_.at(name).as_string().c_str(); }
  std::uint64_t number(std::string_view name) const { return value_.at(name).to_number<std::uint64_t>(); }
  keys::Secret secret(std::string_view name) const { return keys::from_hex(text(name)).value(); }
  std::string octets(std::string_view name) const { return std::string(secret(name).view()); }

 private:
  boost::json::value value_;
};

}  // namespace mcptt::test
