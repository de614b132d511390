#include "stack/net/system_random.hpp"

#include <openssl/rand.h>

#include <stdexcept>
#include <utility>

namespace mcptt::net {

std::uint64_t SystemRandom::next() {
  if (left_ == 0) {
    if (RAND_bytes(reinterpret_cast<unsigned char*>(numbers_.data()), sizeof numbers_) != 1)
      throw std::runtime_error("OpenSSL gives no random numbers");
    left_ = numbers_.size();
  }
  return std::exchange(numbers_[--left_], 0);
}

}  // namespace mcptt::net
