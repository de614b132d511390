#pragma once

#include <string_view>
#include <vector>

namespace mcptt::keys {

// Octets that are wiped when they are let go.
class Secret {
 public:
  Secret() = default;
  explicit Secret(std::string_view octets) : octets_(octets.begin(), octets.end()) {}
  // Zeros, to be written through data().
  explicit Secret(std::size_t size) : octets_(size) {}
  static Secret random(std::size_t size);

  Secret(const Secret&) = default;
  Secret(Secret&&) noexcept = default;
  Secret& operator=(Secret other) noexcept {
    octets_.swap(other.octets_);
    return *this;
  }
  ~Secret();

  std::string_view view() const { return {octets_.data(), octets_.size()}; }
  char* data() { return octets_.data(); }

 private:
  std::vector<char> octets_;
};

}  // namespace mcptt::keys
