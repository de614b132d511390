#include "stack/keys/sakke_multiples.hpp"

#include <openssl/crypto.h>

#include <cstring>

namespace mcptt::keys::sakke {
namespace {

constexpr int comb_count = 9;
constexpr int teeth = 6;
constexpr int tooth_gap = 19;
constexpr std::size_t comb_size = 1U << teeth;
static_assert(comb_count * teeth * tooth_gap >= field_bits);

constexpr std::size_t packed_size = sizeof(std::uint64_t) + field_size;

// The entries of all the combs, one comb after another.
std::vector<Projective> comb_points(Field& field, const Projective& fixed) {
  std::vector<Projective> points(comb_count * comb_size, fixed);
  auto tooth = fixed;
  for (std::size_t first = 0; first < points.size(); first += comb_size) {
    for (std::size_t filled = 1; filled < comb_size; filled *= 2) {
      for (auto i = first; i < first + filled; ++i) field.add_to(points[i + filled] = points[i], tooth);
      for (int i = 0; i < tooth_gap; ++i) field.add_to(tooth, tooth);
    }
  }
  return points;
}

unsigned bits_under(int comb, int shift, const Number& factor) {
  unsigned bits = 0;
  for (int tooth = 0; tooth < teeth; ++tooth)
    bits |= factor.bit((comb * teeth + tooth) * tooth_gap + shift) << tooth;
  return bits;
}

void unpack(const void* packed, Residue& coordinate) {
  must(BN_bin2bn(static_cast<const unsigned char*>(packed), packed_size, coordinate.get()));
  must(BN_mask_bits(coordinate.get(), field_bits));
}

// Whether numerator / denominator = value
bool is_quotient(Field& field, const Residue& numerator, const Residue& denominator, const Residue& value) {
  Residue product;
  field.multiply(product, value, denominator);
  return CRYPTO_memcmp(product.octets(field_size).data(), numerator.octets(field_size).data(), field_size) ==
         0;
}

}  // namespace

Multiples::Multiples(std::string_view fixed_point) : combs_(comb_count) {
  Field field;
  start_ = field.enter_point(fixed_point);
  auto points = comb_points(field, start_);
  std::vector<Residue> scales(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) scales[i] = points[i].z;
  field.invert_all(scales);
  for (std::size_t i = 0; i < points.size(); ++i) {
    field.multiply(points[i].x, points[i].x, scales[i]);
    field.multiply(points[i].y, points[i].y, scales[i]);
    combs_[i / comb_size].push_back(pack(points[i].x, points[i].y));
  }

  // From twice the fixed point, the first sums cannot equal an entry. Later ones could only by a chance too
  // small to count, since factors are hashes, and the outcome would then be a refusal.
  field.add_to(start_, start_);
  Number surplus;  // 2 * 2^gap from the start, and 2^gap - 1 from each comb
  must(BN_set_bit(surplus.get(), tooth_gap));
  must(BN_mul_word(surplus.get(), comb_count + 2));
  must(BN_sub_word(surplus.get(), comb_count));
  must(BN_usub(correction_.get(), parameters().curve.order().prime().get(), surplus.get()));
}

bool Multiples::is_multiple(const Number& factor, std::string_view point) const {
  const auto corrected = parameters().curve.order().sum(factor, correction_);
  Field field;
  Projective sum = start_;
  Residue x;
  Residue y;
  for (int shift = tooth_gap - 1; shift >= 0; --shift) {
    field.add_to(sum, sum);
    for (int comb = 0; comb < comb_count; ++comb) {
      pick(combs_[comb], bits_under(comb, shift, corrected), x, y);
      field.add_distinct_to(sum, x, y);
    }
  }
  const auto expected = field.enter_point(point);
  const bool same_x = is_quotient(field, sum.x, sum.z, expected.x);
  const bool same_y = is_quotient(field, sum.y, sum.z, expected.y);
  return same_x && same_y && !sum.z.is_zero();
}

Multiples::Entry Multiples::pack(const Residue& x, const Residue& y) {
  Entry entry;
  entry.fill(UINT64_MAX);
  std::memcpy(&entry[1], x.octets(field_size).data(), field_size);
  std::memcpy(&entry[1 + entry.size() / 2], y.octets(field_size).data(), field_size);
  return entry;
}

void Multiples::pick(const Comb& comb, unsigned wanted, Residue& x, Residue& y) {
  Entry picked{};
  std::uint64_t* const words = picked.data();
  for (std::uint64_t index = 0; index < comb_size; ++index) {
    // Volatile, so that the compiler cannot turn the mask back into a branch.
    const volatile std::uint64_t is_wanted = ((index ^ wanted) - 1) >> 63U;
    const std::uint64_t mask = 0 - is_wanted;
    const std::uint64_t* const entry = comb[index].data();
    for (std::size_t i = 0; i < std::tuple_size_v<Entry>; ++i) words[i] |= entry[i] & mask;
  }
  unpack(words, x);
  unpack(words + picked.size() / 2, y);
  OPENSSL_cleanse(words, sizeof picked);
}

}  // namespace mcptt::keys::sakke
