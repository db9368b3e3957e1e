#include "runtime/generalised/kernels.h"

#include "runtime/exact/integer.h"
#include "runtime/generalised/gcn.h"
#include "runtime/generalised/ngcn.h"
#include "runtime/generalised/rcn.h"
#include "runtime/real/expansion.h"

namespace primrec::runtime::kernels {
namespace {

using namespace generalised;

// One that does not fit is refused later, like any other that is too large.
std::uint64_t position(const Value& natural) { return to_unsigned(natural).value_or(unlimited); }

template <Gcn::Form form>
Value binary(Context& context, Arguments operands) {
  return Value(make<Gcn>(context, form, as_gcn(context, operands[0]), as_gcn(context, operands[1])));
}

}  // namespace

PRIMREC_DEFINE_KERNEL(rcn_make, object, total, [](Context& context, Arguments operands) {
  return make_rcn(context, operands[0], operands[1], operands[2]);
});

PRIMREC_DEFINE_KERNEL(rcn_digit, nat, may_diverge, [](Context& context, Arguments operands) {
  return Value(RcnDigits(operands[0]).read(context, position(operands[1])));
});

PRIMREC_DEFINE_KERNEL(rcn_approx, rational, may_diverge, [](Context& context, Arguments operands) {
  return partial_sum(context, operands[0], position(operands[1]));
});

PRIMREC_DEFINE_KERNEL(rcn_turns, nat, may_fail, [](Context& context, Arguments operands) {
  return fuel_after_digits(context, operands[0], position(operands[1]), position(operands[2]), operands[3]);
});

PRIMREC_DEFINE_KERNEL(ngcn_make, object, total, [](Context&, Arguments operands) {
  return Value(make<Ngcn>(operands[0], operands[1], operands[2]));
});

PRIMREC_DEFINE_KERNEL(gcn_make, object, total, [](Context& context, Arguments operands) {
  return Value(make<Gcn>(context, Program{operands[0], operands[1], operands[2], operands[3]}));
});

PRIMREC_DEFINE_KERNEL(gcn_convert, object, total,
                      [](Context& context, Arguments operands) { return as_gcn(context, operands[0]); });

PRIMREC_DEFINE_KERNEL(gcn_negate, object, total, [](Context& context, Arguments operands) {
  return Value(make<Gcn>(context, Gcn::Form::negation, as_gcn(context, operands[0])));
});

PRIMREC_DEFINE_KERNEL(gcn_add, object, total, binary<Gcn::Form::sum>);
PRIMREC_DEFINE_KERNEL(gcn_multiply, object, total, binary<Gcn::Form::product>);

}  // namespace primrec::runtime::kernels
