#pragma once

#include <doctest/doctest.h>
#include <gmpxx.h>

#include <functional>
#include <optional>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/real/expansion.h"
#include "runtime/real/kernels.h"

namespace primrec::test {

using namespace runtime;
using namespace runtime::kernels;

using Function = std::function<Value(Context&, const Value&)>;

class FunctionCode final : public Code {
 public:
  FunctionCode(Function function, bool carries) : function_(std::move(function)), carries_(carries) {}

  Value call(Context& context, Arguments arguments) const override {
    return function_(context, arguments[0]);
  }
  bool carries() const override { return carries_; }

 private:
  Function function_;
  bool carries_;
};

inline Value closure(Function function, bool carries = false, Arguments captures = {}) {
  return Value(make<Closure>(make<FunctionCode>(std::move(function), carries), captures));
}

inline mpq_class rational(const Value& exact) {
  mpq_class result{mpz_class(IntegerView(numerator(exact))), mpz_class(IntegerView(denominator(exact)))};
  result.canonicalize();
  return result;
}

inline Value exact(Context& context, const mpq_class& number) {
  return divide(context, copy_integer(context, number.get_num_mpz_t()),
                copy_integer(context, number.get_den_mpz_t()));
}

// The failure of some work, if it fails.
inline std::optional<Failure> failure_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.failure();
  }
  return {};
}

struct Fixture {
  Job job;
  Context context{job};

  template <class... Operands>
  Value run(const Kernel& kernel, const Operands&... operands) {
    return kernel.run(context, std::vector<Value>{operands...});
  }

  Value limit(std::function<mpq_class(long)> element, std::function<long(long)> modulus) {
    return run(real_limit,
               closure([element](Context& own, const Value& n) { return exact(own, element(n.small())); }),
               closure([modulus](Context&, const Value& e) { return Value(modulus(e.small())); }));
  }

  // A rational that the runtime cannot know to be one.
  Value hidden(const mpq_class& number) {
    return run(real_add, limit([number](long) { return number; }, [](long) { return 0; }), 0);
  }

  std::string places(const Value& x, std::uint64_t count, Rounding rounding = Rounding::nearest) {
    return to_places(context, x, {count, 10, rounding}).text;
  }
};

}  // namespace primrec::test
