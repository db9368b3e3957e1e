#include "runtime/multiply/product.h"

#include <vector>

namespace primrec::runtime::large {
namespace {

using Output = std::span<mp_limb_t>;

// The coefficients below a window's guard limbs carry less than B^2 into them.
constexpr std::size_t guard_limbs = 3;

mp_size_t size_of(Limbs limbs) { return static_cast<mp_size_t>(limbs.size()); }

std::size_t low_zeros(Limbs limbs) {
  return std::ranges::find_if(limbs, [](mp_limb_t limb) { return limb != 0; }) - limbs.begin();
}

// GMP's own scratch is a few times the product's size.
void multiply_with_gmp(Context& context, Output product, Limbs longer, Limbs shorter) {
  if (shorter.empty()) return std::fill(product.begin(), product.end(), 0);
  if (shorter.size() > 1000) context.reserve_bits(static_cast<double>(product.size()) * GMP_NUMB_BITS);
  if (longer.data() == shorter.data() && longer.size() == shorter.size())
    return mpn_sqr(product.data(), longer.data(), size_of(longer));
  mpn_mul(product.data(), longer.data(), size_of(longer), shorter.data(), size_of(shorter));
}

void multiply_by_schoolbook(Context& context, Output product, Limbs longer, Limbs shorter) {
  const auto schoolbook = current_kernel()->schoolbook;
  const Limbs first_part = lowest(longer, most_schoolbook_limbs);
  schoolbook(product.first(first_part.size() + shorter.size()), first_part, shorter, 0);
  mp_limb_t overlap[most_schoolbook_limbs];
  for (std::size_t done = first_part.size(); done < longer.size(); done += most_schoolbook_limbs) {
    if (done % (1024 * most_schoolbook_limbs) == 0) context.poll();
    const Limbs part = lowest(above(longer, done), most_schoolbook_limbs);
    const Output place = product.subspan(done, part.size() + shorter.size());
    std::copy_n(place.begin(), shorter.size(), overlap);
    schoolbook(place, part, shorter, 0);
    mpn_add(place.data(), place.data(), size_of(place), overlap, size_of(shorter));
  }
}

// Each piece of the product is the clean part of a short convolution with the same transformed operand.
void multiply_unbalanced(Context& context, Output product, Limbs longer, Limbs shorter) {
  const std::size_t overlap = shorter.size() - 1;
  const std::size_t pieces = product.size() / std::max<std::size_t>(7 * overlap, 900) + 1;
  const Shape shape = Shape::at_least(product.size() / pieces + shorter.size(), shorter.size());
  const Spectrum spectrum(context, shape, shorter);
  fill_in_pieces(
      context, product, shape.length() - overlap, [&](Context& own, std::size_t first, Output piece) {
        const std::size_t start = first - std::min(first, overlap);
        const Limbs part = above(lowest(longer, first + piece.size()), start);
        return Convolution::of(own, shape, part, {shorter, &spectrum}).read(own, first - start, piece);
      });
}

// Modulo B^n - 1, where n is the length of both the shape and the result. Zero may come out as B^n - 1.
void multiply_wrapped(Context& context, Output product, const Shape& shape, Limbs a, const Operand& b) {
  Carry carry = Convolution::of(context, shape, a, b).read(context, 0, product);
  while (carry != 0) carry = add_carry(product, carry);
}

// For a product a few limbs longer than the shape. It is w + t (B^n - 1), where w is the wrapped product, and
// those few lowest limbs of the product determine t. So the cost rises smoothly from one length to the next.
void multiply_overhanging(Context& context, Output product, const Shape& shape, Limbs a, Limbs b) {
  const Output wrapped = product.first(shape.length());
  const Output overhang = product.subspan(shape.length());
  std::vector<mp_limb_t> low(2 * overhang.size());
  multiply_limbs(context, low, a.first(overhang.size()), b.first(overhang.size()));
  multiply_wrapped(context, wrapped, shape, a, {b});
  mpn_sub_n(overhang.data(), wrapped.data(), low.data(), size_of(overhang));
  mpn_sub(product.data(), product.data(), size_of(product), overhang.data(), size_of(overhang));
}

// Neither operand is zero.
void multiply_by_transform(Context& context, Output product, Limbs longer, Limbs shorter) {
  if (product.size() > std::max<std::size_t>(12 * shorter.size(), 2000))
    return multiply_unbalanced(context, product, longer, shorter);
  const Shape shape = Shape::at_least(product.size(), shorter.size());
  const Shape smaller = Shape::at_least(shape.length() * 4 / 5, shorter.size());
  const std::size_t overhang = product.size() - smaller.length();
  const std::size_t saving = shape.length() - smaller.length();
  if (saving > 0 && longer.size() <= smaller.length() && overhang * (overhang < 100 ? 4 : 2) < saving)
    return multiply_overhanging(context, product, smaller, longer, shorter);
  Convolution::of(context, shape, longer, {shorter}).read(context, 0, product);
}

// Whether a convolution of this length is the best way to a part of the product.
bool worth_wrapping(Limbs a, const Factor& b, std::size_t length) {
  const std::size_t b_size = b.limbs().size();
  return worth_transforming(a.size(), b_size) && 12 * std::min(a.size(), b_size) > length;
}

Shape shape_for(Limbs a, const Operand& b, std::size_t length) {
  return b.spectrum ? b.spectrum->shape() : Shape::at_least(length, std::min(a.size(), b.limbs.size()));
}

// These two fail if they do not suit the sizes, or if what they leave out might carry into the window.
bool window_by_schoolbook(Output window, Limbs a, Limbs b, std::size_t first) {
  if (std::max({a.size(), b.size(), window.size()}) > most_schoolbook_limbs) return false;
  if (worth_transforming(a.size(), b.size()) || !worth_schoolbook(a.size(), b.size())) return false;
  const std::size_t start = (first - std::min(first, guard_limbs)) / schoolbook_strip * schoolbook_strip;
  const std::size_t guards = first - start;
  mp_limb_t guarded[most_schoolbook_limbs + schoolbook_strip + guard_limbs];
  current_kernel()->schoolbook({guarded, guards + window.size()}, a, b, start);
  if (start > 0 && guarded[guards - 1] == GMP_NUMB_MAX) return false;
  std::copy_n(guarded + guards, window.size(), window.begin());
  return true;
}

bool window_by_transform(Context& context, Output window, Limbs a, const Factor& b, std::size_t first) {
  const std::size_t length = window_length(a.size(), b.limbs().size(), first, window.size());
  if (!worth_wrapping(a, b, length)) return false;
  const Operand operand{b.limbs(), b.spectrum(length)};
  const auto convolution = Convolution::of(context, shape_for(a, operand, length), a, operand);
  mp_limb_t guard[guard_limbs] = {};
  const std::size_t guards = std::min(first, guard_limbs);
  const Carry carry = convolution.read(context, first - guards, {guard, guards});
  if (first > guards && guard[guard_limbs - 1] == GMP_NUMB_MAX) return false;
  convolution.read(context, first, window);
  add_carry(window, carry);
  return true;
}

// sum += limbs * B^shift, modulo B^sum.size() - 1.
void add_wrapped(Output sum, Limbs limbs, std::size_t shift) {
  for (shift %= sum.size(); !limbs.empty(); shift = 0) {
    const Output place = sum.subspan(shift);
    const Limbs part = lowest(limbs, place.size());
    Carry carry = mpn_add(place.data(), place.data(), size_of(place), part.data(), size_of(part));
    while (carry != 0) carry = add_carry(sum, carry);
    limbs = above(limbs, part.size());
  }
}

void complement(Output limbs) { mpn_com(limbs.data(), limbs.data(), size_of(limbs)); }

}  // namespace

void multiply_limbs(Context& context, Output product, Limbs a, Limbs b) {
  const std::size_t a_zeros = low_zeros(a);
  const std::size_t b_zeros = low_zeros(b);
  std::fill_n(product.begin(), a_zeros + b_zeros, 0);
  product = product.subspan(a_zeros + b_zeros);
  a = a.subspan(a_zeros);
  b = b.subspan(b_zeros);
  if (a.size() < b.size()) std::swap(a, b);
  if (worth_transforming(a.size(), b.size())) return multiply_by_transform(context, product, a, b);
  if (worth_schoolbook(a.size(), b.size())) return multiply_by_schoolbook(context, product, a, b);
  multiply_with_gmp(context, product, a, b);
}

Factor::Factor(Context& context, Limbs limbs, std::size_t other_size, std::size_t length) : limbs_(limbs) {
  if (worth_transforming(limbs.size(), other_size))
    spectrum_ = std::make_unique<Spectrum>(
        context, Shape::at_least(std::max(length, limbs.size()), limbs.size()), limbs);
}

std::size_t window_length(std::size_t a_size, std::size_t b_size, std::size_t first,
                          std::size_t window_size) {
  const std::size_t total = a_size + b_size;
  const std::size_t below_guard = first - std::min(first, guard_limbs);
  return std::max({a_size, b_size, first + window_size, total - std::min(total, below_guard)});
}

void product_window(Context& context, Output window, Limbs a, const Factor& b, std::size_t first) {
  if (window_by_schoolbook(window, a, b.limbs(), first) || window_by_transform(context, window, a, b, first))
    return;
  const std::size_t size = a.size() + b.limbs().size();
  context.reserve(size * sizeof(mp_limb_t));
  const auto whole = std::make_unique_for_overwrite<mp_limb_t[]>(size);
  multiply_limbs(context, {whole.get(), size}, a, b.limbs());
  const Limbs part = lowest(above({whole.get(), size}, first), window.size());
  std::fill(std::ranges::copy(part, window.begin()).out, window.end(), 0);
}

Number high_product(Context& context, Limbs a, const Factor& b, std::size_t first) {
  const std::size_t size = a.size() + b.limbs().size();
  Number high;
  if (size > first)
    write_limbs(high, size - first, [&](Output window) { product_window(context, window, a, b, first); });
  return high;
}

Number residual(Context& context, const Shifted& target, Limbs a, const Factor& b, std::size_t size) {
  const std::size_t length = std::max({size, a.size(), b.limbs().size()});
  Number difference;
  if (!worth_wrapping(a, b, length)) {
    mpz_mul_2exp(difference, View(target.limbs), target.shift * GMP_NUMB_BITS);
    mpz_sub(difference, difference, high_product(context, a, b, 0));
    return difference;
  }
  const Operand operand{b.limbs(), b.spectrum(length)};
  const Shape shape = shape_for(a, operand, length);
  bool negative = false;
  write_limbs(difference, shape.length(), [&](Output limbs) {
    multiply_wrapped(context, limbs, shape, a, operand);
    complement(limbs);
    add_wrapped(limbs, target.limbs, target.shift);
    negative = limbs.back() > GMP_NUMB_MAX / 2;
    if (negative) complement(limbs);
  });
  if (negative) mpz_neg(difference, difference);
  return difference;
}

}  // namespace primrec::runtime::large
