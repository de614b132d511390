#pragma once

#include <boost/json/object.hpp>

#include "db/import.hpp"
#include "policy/profile.hpp"
#include "policy/service_config.hpp"

namespace mcptt::server {

// One document of an import, or one patch to a user's profile.
class ImportItem {
 public:
  enum class Outcome : std::uint8_t { created, changed, unchanged, refused };

  // `given` must outlive this. What is wrong with it makes the outcome `refused`.
  explicit ImportItem(const boost::json::value& given);

  // Works out the outcome, and the document to store.
  void compare_with(const std::optional<std::string>& stored, bool list_changes);
  void refuse(std::string_view cause, std::string_view field = {}, int line = 0);

  Outcome outcome() const { return outcome_; }
  std::string_view source() const { return source_; }
  // For the answer.
  boost::json::object report() &&;

  db::Import::Document document;
  // What it says: one of the two, unless it is refused or a patch that changes nothing.
  std::optional<policy::Profile> profile;
  std::optional<policy::ServiceConfig> service_config;

 private:
  void read_xml();
  void apply_patch(const std::optional<std::string>& stored);

  std::string_view source_;
  const boost::json::object* patch_ = nullptr;
  Outcome outcome_ = Outcome::unchanged;
  boost::json::object details_;
};

}  // namespace mcptt::server
