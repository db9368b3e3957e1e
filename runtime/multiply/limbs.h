#pragma once

#include <gmp.h>

#include <algorithm>
#include <cstddef>
#include <span>

// Natural numbers as runs of limbs, the lowest first. B stands for 2^64 in this folder's comments.
namespace primrec::runtime::large {

static_assert(GMP_NUMB_BITS == 64);

using Limbs = std::span<const mp_limb_t>;

inline Limbs limbs_of(mpz_srcptr number) { return {number->_mp_d, mpz_size(number)}; }
inline double bits_of(mpz_srcptr number) { return static_cast<double>(mpz_size(number)) * GMP_NUMB_BITS; }

// At most this many limbs, from either end.
inline Limbs highest(Limbs limbs, std::size_t count) { return limbs.last(std::min(count, limbs.size())); }
inline Limbs lowest(Limbs limbs, std::size_t count) { return limbs.first(std::min(count, limbs.size())); }
// floor(limbs / B^count)
inline Limbs above(Limbs limbs, std::size_t count) { return limbs.subspan(std::min(count, limbs.size())); }

// Limbs lent to GMP as a number that it may only read.
class View {
 public:
  explicit View(Limbs limbs) {
    static constexpr mp_limb_t zero = 0;
    mpz_roinit_n(number_, limbs.empty() ? &zero : limbs.data(), static_cast<mp_size_t>(limbs.size()));
  }
  operator mpz_srcptr() const { return number_; }

 private:
  mpz_t number_;
};

// An owned integer that GMP's functions take as it is. None of its operations hides a product.
class Number {
 public:
  Number() { mpz_init(number_); }
  Number(Number&& other) noexcept : Number() { mpz_swap(number_, other.number_); }
  Number& operator=(Number&& other) noexcept {
    mpz_swap(number_, other.number_);
    return *this;
  }
  ~Number() { mpz_clear(number_); }

  operator mpz_ptr() { return number_; }
  operator mpz_srcptr() const { return number_; }
  mpz_srcptr operator->() const { return number_; }  // for GMP's macros
  Limbs limbs() const { return limbs_of(number_); }

 private:
  mpz_t number_;
};

// Gives the number a new value of `size` limbs, which `fill` writes. The old value is lost.
template <class Fill>
void write_limbs(mpz_ptr number, std::size_t size, Fill fill) {
  // Unlike mpz_limbs_write alone, this leaves a valid number if `fill` throws.
  mpz_limbs_finish(number, 0);
  fill(std::span(mpz_limbs_write(number, static_cast<mp_size_t>(std::max<std::size_t>(size, 1))), size));
  mpz_limbs_finish(number, static_cast<mp_size_t>(size));
}

}  // namespace primrec::runtime::large
