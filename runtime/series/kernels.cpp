#include "runtime/series/kernels.h"

namespace primrec::runtime::kernels {

PRIMREC_DEFINE_KERNEL(series_with_modulus, real, may_fail, [](Context&, Arguments) -> Value {
  throw Error(Failure::program, "series are not implemented yet");
});
PRIMREC_DEFINE_KERNEL(series_without_modulus, real, may_fail, [](Context&, Arguments) -> Value {
  throw Error(Failure::program, "no tail bound is known for this series: give it a modulus");
});

}  // namespace primrec::runtime::kernels
