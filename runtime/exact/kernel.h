#pragma once

#include "runtime/exact/value.h"
#include "runtime/support/context.h"

namespace primrec::runtime {

// Whether a kernel can fail for a reason other than a limit.
enum class Totality : std::uint8_t { total, may_fail, may_diverge };

// A pure function of the runtime that programs can call. The IR points to it, the interpreter calls it, and
// generated code links to it as `primrec_kernel_NAME`, so a new kernel needs no change to any of them.
struct Kernel {
  const char* name;
  Type result;
  Totality totality;
  Value (*run)(Context&, Arguments);
};

}  // namespace primrec::runtime

// Both go in namespace primrec::runtime::kernels: the first in a header, the second in one source file.
#define PRIMREC_DECLARE_KERNEL(name) \
  extern const ::primrec::runtime::Kernel name __asm__("primrec_kernel_" #name)
#define PRIMREC_DEFINE_KERNEL(name, result, totality, ...)                                    \
  constinit const ::primrec::runtime::Kernel name = {#name, ::primrec::runtime::Type::result, \
                                                     ::primrec::runtime::Totality::totality, __VA_ARGS__}
