#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The fields in which transforms are taken. docs/multiplication.md has the notation and the bounds.
namespace primrec::runtime::large {

inline constexpr int max_primes = 4;
// Each field has roots of unity of order 2^max_levels.
inline constexpr int max_levels = 29;

constexpr std::int64_t prime_below_2_50(std::int64_t gap) {
  return (std::int64_t{1} << 50) - (gap << max_levels) + 1;
}
inline constexpr std::array<std::int64_t, max_primes> primes = {prime_below_2_50(53), prime_below_2_50(102),
                                                                prime_below_2_50(104), prime_below_2_50(111)};

// Node j of the transform's tree splits x^2n - w(j)^2 into x^n - w(j) and x^n + w(j), the nodes 2j and 2j
// + 1. A row holds the roots for three levels: w(j) at [1], w(2j + i) at [2 + i], and w(4j + i) at [4 + i].
struct alignas(64) RootRow {
  double at[8];
};

// w(i + j) = w(i) w(j) when i and j share no bit, so a node's row is a product of one row for each digit of
// its number, and the tables stay small at any length.
struct RootTable {
  static constexpr int digit_bits = 6;
  static constexpr std::size_t digits = 1 << digit_bits;
  static constexpr int higher_places = 4;

  RootRow lowest[digits];
  RootRow higher[higher_places][digits];
  // children[i].at[c] is the factor that takes entry i of the row of node 8j to that of node 8j + c.
  RootRow children[8];
};

// Residues are held as doubles between -p/2 and p/2.
struct Field {
  double prime;
  double reciprocal;
  double reciprocal_tail;  // 1/p - reciprocal
  double two_to_50;
  // For Garner's algorithm in field j: garner[i] = 1 / (p_i ... p_{j-1}), and scale[k] = garner[0] / 2^k.
  double garner[max_primes];
  double scale[max_levels + 1];
  RootTable roots;
  RootTable inverse_roots;
};

const Field& field(int index);

}  // namespace primrec::runtime::large
