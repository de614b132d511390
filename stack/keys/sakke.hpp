#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "stack/keys/secret.hpp"

// Identity-based key encapsulation (RFC 6508) with parameter set 1 of RFC 6509. Points are 04, x and y.
namespace mcptt::keys::sakke {

inline constexpr std::size_t secret_size = 16;
inline constexpr std::size_t encapsulated_size = 273;

struct Identity {
  std::string_view kms_key;  // Z
  std::string_view id;
};

// 6.1: a new z.
Secret random_master();
bool is_point(std::string_view octets);
// Z. Nothing when z is out of range.
std::optional<std::string> public_key(const Secret& master);
// 6.1.1: the RSK.
Secret issue(const Secret& master, std::string_view id);

// 6.2.1: R and H. Nothing when Z is of no use, or `secret` has the wrong size.
std::optional<std::string> encapsulate(Identity receiver, const Secret& secret);

// One identity's RSK. Any thread may use it.
class Receiver {
 public:
  // 6.1.2. Nothing unless `key` is that identity's.
  static std::optional<Receiver> make(Identity owner, const Secret& key);

  // 6.2.2. The first call also makes the tables that the later ones are quick with.
  std::optional<Secret> recover(std::string_view encapsulated) const;

 private:
  struct State;
  Receiver() = default;

  std::shared_ptr<State> state_;
};

}  // namespace mcptt::keys::sakke
