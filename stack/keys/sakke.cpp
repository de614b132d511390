#include "stack/keys/sakke.hpp"

#include <algorithm>
#include <mutex>

#include "stack/keys/digest.hpp"
#include "stack/keys/sakke_multiples.hpp"
#include "stack/keys/sakke_pairing.hpp"

namespace mcptt::keys::sakke {
namespace {

const Curve& curve() { return parameters().curve; }

// 5.1, before the reduction.
Secret expand(const Secret& digest, std::size_t size) {
  Secret blocks(size);
  Secret chain(digest_size);
  for (std::size_t at = 0; at < size; at += digest_size) {
    chain = digest_of({chain.view()});
    digest_of({chain.view(), digest.view()}).view().copy(blocks.data() + at, digest_size);
  }
  return blocks;
}

// r
Number exponent_for(const Secret& secret, std::string_view id) {
  return curve().order().reduce(Number(expand(digest_of({secret.view(), id}), field_size).view()));
}

// H from the SSV, or the SSV from H.
Secret masked(std::string_view octets, const Number& pairing_value) {
  const auto block = expand(digest_of({pairing_value.octets(field_size).view()}), digest_size);
  const auto mask = block.view().substr(digest_size - secret_size);
  Secret result(secret_size);
  std::transform(mask.begin(), mask.end(), octets.begin(), result.data(),
                 [](char a, char b) { return static_cast<char>(a ^ b); });
  return result;
}

// [b]P + Z. Null when Z is off the curve, or there is no point to encrypt to.
Point point_of(Identity identity) {
  const auto kms_point = curve().decode(identity.kms_key);
  if (!kms_point) return nullptr;
  auto point = curve().combination(Number(identity.id), Number::of(1), kms_point);
  // On a point of order 2, whose x is 0, OpenSSL's ladder fails.
  if (Number(curve().encode(point).view().substr(1, field_size)).is_zero()) return nullptr;
  return point;
}

}  // namespace

Secret random_master() { return curve().order().random_unit().octets(field_size); }

bool is_point(std::string_view octets) { return curve().decode(octets) != nullptr; }

std::optional<std::string> public_key(const Secret& master) {
  const Number z(master.view());
  if (!curve().order().is_unit(z)) return std::nullopt;
  return std::string(curve().encode(curve().multiple_of_base(z)).view());
}

Secret issue(const Secret& master, std::string_view id) {
  const auto& order = curve().order();
  const auto divisor = order.sum(order.reduce(Number(id)), Number(master.view()));
  return curve().encode(curve().multiple_of_base(order.inverse(divisor)));
}

std::optional<std::string> encapsulate(Identity receiver, const Secret& secret) {
  const auto point = point_of(receiver);
  if (!point || secret.view().size() != secret_size) return std::nullopt;
  const auto r = exponent_for(secret, receiver.id);
  std::string encapsulated(curve().encode(curve().multiple(r, point)).view());
  encapsulated += masked(secret.view(), power_of_g(r)).view();
  if (encapsulated.size() != encapsulated_size) return std::nullopt;
  return encapsulated;
}

struct Receiver::State {
  std::string id;
  std::string point;
  Secret key;

  // Not made sooner, since many keys never receive anything.
  std::once_flag tables_made;
  std::optional<Pairing> pairing;
  std::optional<Multiples> multiples;
};

std::optional<Receiver> Receiver::make(Identity owner, const Secret& key) {
  const auto point = point_of(owner);
  if (!point || !is_point(key.view())) return std::nullopt;
  const auto encoded = curve().encode(point);
  if (BN_cmp(Pairing(key.view()).with(encoded.view()).get(), parameters().g.get()) != 0) return std::nullopt;
  Receiver receiver;
  receiver.state_ = std::make_shared<State>();
  receiver.state_->id = owner.id;
  receiver.state_->point = encoded.view();
  receiver.state_->key = key;
  return receiver;
}

std::optional<Secret> Receiver::recover(std::string_view encapsulated) const {
  if (encapsulated.size() != encapsulated_size) return std::nullopt;
  const auto point = encapsulated.substr(0, encapsulated_size - secret_size);
  if (!is_point(point)) return std::nullopt;
  State& state = *state_;
  std::call_once(state.tables_made, [&state] {
    state.pairing.emplace(state.key.view());
    state.multiples.emplace(state.point);
  });
  auto secret = masked(encapsulated.substr(point.size()), state.pairing->with(point));
  if (!state.multiples->is_multiple(exponent_for(secret, state.id), point)) return std::nullopt;
  return secret;
}

}  // namespace mcptt::keys::sakke
