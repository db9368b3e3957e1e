#pragma once

#include <memory>

#include "runtime/multiply/convolution.h"

// Whole products and parts of them. Every result is exactly what is stated, by whichever method it was found,
// so that what is built on them is the same on every machine. No result may overlap an operand.
namespace primrec::runtime::large {

// GMP takes every product with a shorter operand than this.
inline constexpr std::size_t least_vector_limbs = 10;

inline bool worth_transforming(std::size_t a, std::size_t b) {
  if (std::min(a, b) < least_vector_limbs) return false;
  const Kernel* kernel = current_kernel();
  return kernel && a * b >= kernel->thresholds.per_limb * (a + b) + kernel->thresholds.fixed;
}

// For operands that are not worth transforming.
inline bool worth_schoolbook(std::size_t a, std::size_t b) {
  if (std::min(a, b) < least_vector_limbs || a * b < 250) return false;
  const Kernel* kernel = current_kernel();
  return kernel && kernel->schoolbook;
}

// Whether roots and radix conversions of this size are faster here than in GMP.
inline bool worth_building_on_products(std::size_t size) {
  if (size < least_vector_limbs) return false;
  const Kernel* kernel = current_kernel();
  return kernel && size >= 3 * kernel->thresholds.division;
}

// The product has as many limbs as both operands together.
void multiply_limbs(Context& context, std::span<mp_limb_t> product, Limbs a, Limbs b);

// An operand that may be transformed once for several products. It borrows the limbs.
class Factor {
 public:
  Factor(Limbs limbs) : limbs_(limbs) {}
  // For products with numbers of about `other_size` limbs, whose convolutions have at most this length.
  Factor(Context& context, Limbs limbs, std::size_t other_size, std::size_t length);

  Limbs limbs() const { return limbs_; }
  // Null unless it has one that is long enough.
  const Spectrum* spectrum(std::size_t length) const {
    return spectrum_ && spectrum_->shape().length() >= length ? spectrum_.get() : nullptr;
  }

 private:
  Limbs limbs_;
  std::unique_ptr<Spectrum> spectrum_;
};

// window = floor(a b / B^first) mod B^window.size()
void product_window(Context& context, std::span<mp_limb_t> window, Limbs a, const Factor& b,
                    std::size_t first);
// The length of the convolution that this takes: what lies above the window wraps round to below it.
std::size_t window_length(std::size_t a_size, std::size_t b_size, std::size_t first, std::size_t window_size);

// floor(a b / B^first)
Number high_product(Context& context, Limbs a, const Factor& b, std::size_t first);

// limbs * B^shift
struct Shifted {
  Limbs limbs;
  std::size_t shift = 0;
};

// target - a b, which the caller knows to be below B^size / 4 in magnitude. The convolution's length is
// `size`.
Number residual(Context& context, const Shifted& target, Limbs a, const Factor& b, std::size_t size);

}  // namespace primrec::runtime::large
