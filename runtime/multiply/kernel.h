#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/multiply/limbs.h"
#include "runtime/multiply/primes.h"
#include "runtime/multiply/schoolbook.h"

// The vector code: one set of inner loops for each instruction set. All need rounding to nearest.
namespace primrec::runtime::large {

// What a run of coefficients leaves over for the limbs above it.
using Carry = __int128;

// The tree of a transform stops at polynomials with `degree` coefficients, which are multiplied directly.
inline constexpr std::size_t min_degree = 4;
inline constexpr std::size_t max_degree = 7;
// Its last levels are taken together, a tile at a time.
inline constexpr int tile_levels = 6;
inline constexpr std::size_t max_operands = 8;

// The butterflies of 0 to 3 levels below a node, whose data are 2^levels rows, for some of the columns.
struct Pass {
  const Field* field;
  std::size_t node;
  int levels;
  std::size_t row_length;
  std::size_t first_column;  // multiples of 8
  std::size_t last_column;
};

// A product of two operands, by their positions in a list.
struct Term {
  std::uint8_t left;
  std::uint8_t right;
  bool negative = false;
};

// Sums of products in one field. A sum may take the place of an operand.
struct FieldWork {
  struct Operand {
    double* data;
    bool transformed;
  };
  struct Sum {
    double* data;
    std::span<const Term> terms;
  };

  const Field* field;
  std::size_t degree;
  std::span<const Operand> operands;
  std::span<const Sum> sums;  // With none, the operands are left transformed.
};

// Coefficients in each of 3 or 4 fields, 2^levels times too large. Reading may overrun them by 8.
struct Residues {
  std::span<double* const> fields;
  int levels;
};

// Where a kernel overtakes GMP, in limbs.
struct Thresholds {
  // The transform pays for operands of sizes a and b if a b >= per_limb (a + b) + fixed.
  std::size_t per_limb;
  std::size_t fixed;
  // The size of divisor and quotient from which Newton's division pays.
  std::size_t division;
};

struct Kernel {
  const char* name;
  Thresholds thresholds;
  // Null, or what stands in for GMP below the transform: see schoolbook.h.
  decltype(&schoolbook_ifma) schoolbook;

  // The first pass, which reads the limbs and pads them with zeros.
  void (*load)(const Pass& pass, Limbs limbs, double* data);
  void (*forward)(const Pass& pass, double* data);
  void (*inverse)(const Pass& pass, double* data);
  // Finishes the operands' transforms in a tile, multiplies, and starts the sums' inverse transforms.
  void (*tile)(const FieldWork& work, std::size_t node);
  // Writes the sum of coefficient[first + i] * 2^(64 i).
  Carry (*recombine)(const Residues& residues, std::size_t first, std::span<mp_limb_t> limbs);
};

// Those that this machine can run, the fastest first.
std::vector<const Kernel*> available_kernels();
// Null if there is none.
const Kernel* current_kernel();
// For tests and benchmarks, while nothing is being multiplied. Null leaves all products to GMP.
void select_kernel(const Kernel* kernel);

}  // namespace primrec::runtime::large
