#include "stack/keys/sakke_miller_steps.hpp"

namespace mcptt::keys::sakke {
namespace {

// The non-adjacent form of q - 1 after its leading one, from the top. Two digits in three are zero.
std::vector<int> loop_digits() {
  Number once = parameters().curve.order().prime();
  must(BN_sub_word(once.get(), 1));
  Number thrice = once;
  must(BN_mul_word(thrice.get(), 3));
  std::vector<int> digits;
  digits.reserve(field_bits);
  for (int position = BN_num_bits(thrice.get()) - 2; position > 0; --position)
    digits.push_back(static_cast<int>(thrice.bit(position)) - static_cast<int>(once.bit(position)));
  return digits;
}

// Goes the way twice: in projective form to find all slopes with one inversion, and then along those slopes.
class MillerWalk {
 public:
  explicit MillerWalk(std::string_view point) : start_(field_.enter_point(point)) {
    field_.subtract(opposite_.y, Residue(), start_.y);
    field_.triple(three_, start_.z);
  }

  std::vector<MillerStep> steps() && {
    find_slopes();
    at_ = start_;
    auto slope = slopes_.begin();
    std::vector<MillerStep> steps;
    steps.reserve(digits_.size());
    for (const int digit : digits_) {
      auto& step = steps.emplace_back(follow(*slope++, at_.x));
      if (digit == 0) continue;
      const Residue meeting_x = at_.x;
      merge_into(step, follow(*slope++, start_.x), meeting_x);
    }
    return steps;
  }

 private:
  void find_slopes() {
    for (const int digit : digits_) {
      double_along_tangent();
      if (digit != 0) add_along_chord(digit > 0 ? start_ : opposite_);
    }
    field_.invert_all(denominators_);
    for (std::size_t i = 0; i < slopes_.size(); ++i)
      field_.multiply(slopes_[i], slopes_[i], denominators_[i]);
  }

  // 3 (x^2 - z^2) / 2yz
  void double_along_tangent() {
    auto& numerator = slopes_.emplace_back();
    field_.add(term_, at_.x, at_.z);
    field_.subtract(numerator, at_.x, at_.z);
    field_.multiply(numerator, numerator, term_);
    field_.triple(numerator, numerator);
    field_.add(term_, at_.z, at_.z);
    field_.multiply(denominators_.emplace_back(), at_.y, term_);
    field_.add_to(at_, at_);
  }

  // To (a, b): (y - bz) / (x - az)
  void add_along_chord(const Projective& to) {
    field_.multiply(term_, to.y, at_.z);
    field_.subtract(slopes_.emplace_back(), at_.y, term_);
    field_.multiply(term_, to.x, at_.z);
    field_.subtract(denominators_.emplace_back(), at_.x, term_);
    field_.add_distinct_to(at_, to.x, to.y);
  }

  // The line through the present point and the one at `other_x`. It moves on to their sum.
  MillerStep follow(const Residue& slope, const Residue& other_x) {
    MillerStep line{slope};
    field_.multiply(line.offset, slope, at_.x);
    field_.subtract(line.offset, line.offset, at_.y);
    field_.add(term_, at_.x, other_x);
    field_.multiply(at_.x, slope, slope);
    field_.subtract(at_.x, at_.x, term_);
    field_.multiply(term_, slope, at_.x);
    field_.subtract(at_.y, line.offset, term_);
    return line;
  }

  // The two lines' product, divided by x + meeting_x. That factor is real, and so does not count.
  void merge_into(MillerStep& tangent, const MillerStep& chord, const Residue& meeting_x) {
    field_.add(tangent.scale.emplace(), tangent.slope, chord.slope);
    field_.multiply(term_, tangent.slope, chord.offset);
    field_.multiply(tangent.offset, tangent.offset, chord.slope);
    field_.add(tangent.offset, tangent.offset, term_);
    field_.add(tangent.offset, tangent.offset, three_);
    field_.multiply(tangent.slope, tangent.slope, chord.slope);
    field_.add(tangent.slope, tangent.slope, meeting_x);
    field_.multiply(term_, tangent.slope, meeting_x);
    field_.subtract(tangent.offset, tangent.offset, term_);
  }

  std::vector<int> digits_ = loop_digits();
  Field field_;
  Projective start_;
  Projective opposite_ = start_;
  Projective at_ = start_;
  Residue three_, term_;
  std::vector<Residue> slopes_, denominators_;
};

}  // namespace

std::vector<MillerStep> miller_steps(std::string_view point) { return MillerWalk(point).steps(); }

}  // namespace mcptt::keys::sakke
