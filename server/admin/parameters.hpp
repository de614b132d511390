#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Reads a request's query, and keeps the first fault. A parameter that is empty counts as absent.
class Parameters {
 public:
  explicit Parameters(const Exchange& exchange) : exchange_(exchange) {}

  std::string text(const std::string& name) const { return exchange_.parameter(name); }
  // Of a page.
  std::size_t limit() { return number("limit", 1, 1000).value_or(100); }
  std::optional<std::uint64_t> number(const std::string& name, std::uint64_t least, std::uint64_t most);
  bool flag(const std::string& name);
  McpttId user(const std::string& name);  // nobody when it is absent
  std::optional<WallTime> time(const std::string& name);

  // The problem's detail is the name and then `why`.
  void refuse(const std::string& name, const std::string& why);
  void refuse_cursor() { refuse("after", "must be the next of an earlier page"); }
  const std::optional<http::Response>& fault() const { return fault_; }

 private:
  const Exchange& exchange_;
  std::optional<http::Response> fault_;
};

}  // namespace mcptt::server
