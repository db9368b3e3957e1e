#include "runtime/real/point.h"

#include <mpfr.h>

#include <algorithm>
#include <stdexcept>

#include "runtime/real/elementary.h"

namespace primrec::runtime::real {
namespace {

// Measured: from here on, bursts beat MPFR on one thread.
constexpr std::int64_t burst_precision = 25'000;
// MPFR's functions hold about this many numbers of the working precision.
constexpr double mpfr_temporaries = 16;

// MPFR's exponent range, flags and caches belong to the calling thread, which may be a host program's.
class MpfrScope {
 public:
  MpfrScope() {
    mpfr_set_emin(mpfr_get_emin_min());
    mpfr_set_emax(mpfr_get_emax_max());
  }
  MpfrScope(const MpfrScope&) = delete;
  MpfrScope& operator=(const MpfrScope&) = delete;
  ~MpfrScope() {
    mpfr_set_emin(least_exponent_);
    mpfr_set_emax(greatest_exponent_);
    mpfr_flags_restore(flags_, MPFR_FLAGS_ALL);
  }

 private:
  mpfr_exp_t least_exponent_ = mpfr_get_emin();
  mpfr_exp_t greatest_exponent_ = mpfr_get_emax();
  mpfr_flags_t flags_ = mpfr_flags_save();
};

class Float {
 public:
  explicit Float(std::int64_t precision) { mpfr_init2(number_, std::max<std::int64_t>(precision, 2)); }
  Float(const Float&) = delete;
  Float& operator=(const Float&) = delete;
  ~Float() { mpfr_clear(number_); }

  mpfr_ptr get() { return number_; }

 private:
  mpfr_t number_;
};

using MpfrFunction = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

MpfrFunction mpfr_function(Operation function) {
  switch (function) {
    case Operation::exp: return mpfr_exp;
    case Operation::log: return mpfr_log;
    case Operation::sin: return mpfr_sin;
    case Operation::cos: return mpfr_cos;
    case Operation::tan: return mpfr_tan;
    case Operation::asin: return mpfr_asin;
    case Operation::acos: return mpfr_acos;
    case Operation::atan: return mpfr_atan;
    case Operation::sinh: return mpfr_sinh;
    case Operation::cosh: return mpfr_cosh;
    case Operation::tanh: return mpfr_tanh;
    case Operation::asinh: return mpfr_asinh;
    case Operation::acosh: return mpfr_acosh;
    case Operation::atanh: return mpfr_atanh;
    default: throw std::logic_error("not an elementary function");
  }
}

Ball value_by_mpfr(const Arithmetic& arithmetic, Operation function, const BallView& point) {
  arithmetic.context().reserve_bits(mpfr_temporaries *
                                    static_cast<double>(arithmetic.precision() + point.length()));
  const MpfrScope scope;
  Float argument(point.length());
  mpfr_set_z_2exp(argument.get(), point.mantissa, point.exponent, MPFR_RNDN);
  Float result(arithmetic.precision());
  const bool inexact = mpfr_function(function)(result.get(), argument.get(), MPFR_RNDN) != 0;
  if (mpfr_number_p(result.get()) == 0) throw Overflow();

  Ball ball;
  if (mpfr_zero_p(result.get()) != 0) return ball;
  ball.exponent = mpfr_get_z_2exp(ball.mantissa, result.get());
  if (inexact) ball.radius = Magnitude::power_of_two(ball.exponent);
  return ball;
}

}  // namespace

Ball value_at(const Arithmetic& arithmetic, Operation function, const BallView& point) {
  if (arithmetic.precision() >= burst_precision && suits_bursts(function, point, arithmetic.precision())) {
    return value_by_bursts(arithmetic, function, point);
  }
  return value_by_mpfr(arithmetic, function, point);
}

void refuse_pole(Magnitude width) {
  throw NeedsPrecision{"the argument of tan may be a pole, where the cosine is zero", width};
}

void release_thread_caches() { mpfr_free_cache2(MPFR_FREE_LOCAL_CACHE); }

}  // namespace primrec::runtime::real
