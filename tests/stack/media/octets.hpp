#pragma once

#include <string>
#include <string_view>

// For packets that tests write and read by hand.
namespace mcptt::test {

inline std::string hex(std::string digits) {
  std::erase(digits, ' ');
  std::string octets;
  for (std::size_t i = 0; i < digits.size(); i += 2) {
    octets.push_back(static_cast<char>(std::stoi(digits.substr(i, 2), nullptr, 16)));
  }
  return octets;
}

inline std::string two_octets(std::size_t number) {
  return {static_cast<char>(number >> 8U), static_cast<char>(number)};
}

inline unsigned number_in(std::string_view packet, std::size_t at, std::size_t size) {
  unsigned number = 0;
  for (std::size_t i = 0; i < size; ++i)
    number = number << 8U | static_cast<unsigned char>(packet.at(at + i));
  return number;
}

}  // namespace mcptt::test
