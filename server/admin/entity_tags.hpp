#pragma once

#include "stack/http/message.hpp"

// RFC 9110 13, for the admin and XCAP listeners.
namespace mcptt::server {

// From the bytes alone, so it outlasts a restart and is the same on every node.
std::string entity_tag_of(std::string_view document);

class Preconditions {
 public:
  explicit Preconditions(const std::vector<http::Header>& headers);

  bool empty() const { return !if_match_ && !if_none_match_; }
  // `tag` is that of the present document, or empty when there is none.
  bool fails_if_match(std::string_view tag) const;
  bool fails_if_none_match(std::string_view tag) const;

 private:
  std::optional<std::string> if_match_;
  std::optional<std::string> if_none_match_;
};

}  // namespace mcptt::server
