#include "runtime/series/kernels.h"

#include "runtime/series/formula.h"
#include "runtime/series/recurrence.h"
#include "runtime/series/sequences.h"

namespace primrec::runtime::kernels {
namespace {

Ref<const Closure> closure_of(const Value& value) { return Ref<const Closure>(&value.as<Closure>()); }

// The formula is the last argument, if there are more than `plain_count`.
series::Sum sum_of(Arguments arguments, std::size_t plain_count) {
  return {arguments[0], closure_of(arguments[1]),
          arguments.size() > plain_count
              ? arguments.back()
              : Value(make<series::Formula>(series::Operation::unknown, Arguments{}))};
}

Value run_finite_sum(Context& context, Arguments arguments) {
  const Value total = series::Sum(0, closure_of(arguments[2]), arguments[3]).exact(context, arguments[0]);
  return add(context, arguments[4], arguments[1].is_zero() ? total : floor(context, total));
}

Value run_linear_recurrence(Context& context, Arguments arguments) {
  const std::vector<Value> start(arguments.begin() + 4, arguments.end());
  const auto step = [&](Context& thread, std::uint64_t i) {
    return series::AffineMap::of_rows(thread, start.size(),
                                      series::elements_of_call(thread, arguments[3].as<Closure>(), i));
  };
  std::vector<Value> states = series::Steps{step, !arguments[2].is_zero()}.run(context, start, arguments[0]);
  for (std::size_t i = 0; i < states.size(); ++i)
    if (arguments[1].small() >> i & 1) states[i] = floor(context, states[i]);
  return Value(make<Tuple>(std::move(states)));
}

}  // namespace

PRIMREC_DEFINE_KERNEL(series_with_modulus, real, may_fail, [](Context& context, Arguments arguments) {
  return limit_of(context, series::promised_sequence(sum_of(arguments, 3), closure_of(arguments[2])));
});

PRIMREC_DEFINE_KERNEL(series_without_modulus, real, may_fail, [](Context& context, Arguments arguments) {
  return limit_of(context, series::proved_sequence(context, sum_of(arguments, 2)));
});

PRIMREC_DEFINE_KERNEL(formula, object, total, [](Context&, Arguments arguments) {
  const auto operation = static_cast<series::Operation>(arguments[0].small());
  return Value(make<series::Formula>(operation, arguments.subspan(1)));
});

PRIMREC_DEFINE_KERNEL(finite_sum, rational, may_fail, run_finite_sum);
PRIMREC_DEFINE_KERNEL(linear_recurrence, object, may_fail, run_linear_recurrence);

PRIMREC_DEFINE_KERNEL(tuple, object, total, [](Context&, Arguments arguments) {
  return Value(make<Tuple>(std::vector(arguments.begin(), arguments.end())));
});

}  // namespace primrec::runtime::kernels
