#pragma once

#include "runtime/multiply/kernel.h"
#include "runtime/multiply/scratch.h"

// Cyclic convolutions of limbs, scheduled over caches and threads. They need a current kernel.
namespace primrec::runtime::large {

// The most products of two limbs that may meet in a coefficient if three primes are to determine it.
inline constexpr std::size_t most_for_three_fields = (std::size_t{1} << 21) - 512;

struct Shape {
  // The shortest with at least `length` coefficients, each a sum of at most `products` products.
  static Shape at_least(std::size_t length, std::size_t products);
  std::size_t length() const { return degree << levels; }

  std::size_t degree;
  int levels;
  int fields;
};

// A transformed number, which may be shared between threads.
class Spectrum {
 public:
  Spectrum(Context& context, const Shape& shape, Limbs limbs);

  const Shape& shape() const { return shape_; }
  double* in_field(int index) const { return scratch_.data() + index * shape_.length(); }

 private:
  Shape shape_;
  Scratch scratch_;
};

// No longer than the convolution. The spectrum, if there is one, has the convolution's shape.
struct Operand {
  Limbs limbs;
  const Spectrum* spectrum = nullptr;
};

// Sums of products of polynomials whose coefficients are limbs, modulo x^length - 1.
class Convolution {
 public:
  using Sum = std::span<const Term>;

  // At most `max_operands` operands and as many sums.
  Convolution(Context& context, const Shape& shape, std::span<const Operand> operands,
              std::span<const Sum> sums);
  // One product, which is a square if the operands are the same limbs.
  static Convolution of(Context& context, const Shape& shape, Limbs a, const Operand& b);

  // Writes the sum of coefficient[first + i] * 2^(64 i).
  Carry read(Context& context, std::size_t first, std::span<mp_limb_t> limbs, std::size_t sum = 0) const;

 private:
  double* array(std::size_t index) const { return scratch_.data() + index * shape_.length(); }

  Shape shape_;
  std::size_t sums_;
  Scratch scratch_;
};

// Returns what is left of the carry above the limbs.
Carry add_carry(std::span<mp_limb_t> limbs, Carry carry);

// Fills the limbs a piece at a time, in parallel, and then passes each piece's carry on to the next.
Carry fill_in_pieces(Context& context, std::span<mp_limb_t> limbs, std::size_t piece_size,
                     FunctionRef<Carry(Context&, std::size_t first, std::span<mp_limb_t> piece)> fill);

}  // namespace primrec::runtime::large
