#include "runtime/multiply/kernel.h"

#include <algorithm>
#include <atomic>

// The arithmetic needs fused multiply-add, and the tiles need vectors of a size known in advance.
#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#define HWY_COMPILE_ALL_ATTAINABLE
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "runtime/multiply/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2 || (HWY_TARGET == HWY_NEON && HWY_ARCH_ARM_A64)
#include "runtime/multiply/modular-inl.h"
#include "runtime/multiply/passes-inl.h"
#include "runtime/multiply/recombine-inl.h"
#include "runtime/multiply/tile-inl.h"

namespace primrec::runtime::large::HWY_NAMESPACE {
constexpr Kernel kernel(const char* name, Thresholds thresholds,
                        decltype(Kernel::schoolbook) schoolbook = nullptr) {
  return {name, thresholds, schoolbook, load, butterflies<true>, butterflies<false>, tile, recombine};
}
}  // namespace primrec::runtime::large::HWY_NAMESPACE
#endif

#if HWY_ONCE
namespace primrec::runtime::large {
namespace {

std::atomic<const Kernel*>& selection() {
  static std::atomic<const Kernel*> kernel = [] {
    const std::vector<const Kernel*> kernels = available_kernels();
    return kernels.empty() ? nullptr : kernels.front();
  }();
  return kernel;
}

}  // namespace

// Highway's own dispatch lives in a shared library that spends milliseconds calibrating a timer as it loads.
std::vector<const Kernel*> available_kernels() {
  std::vector<const Kernel*> kernels;
#if HWY_ARCH_X86_64
  static constexpr Kernel ifma = N_AVX3::kernel("AVX-512 IFMA", {115, 0, 52}, schoolbook_ifma);
  static constexpr Kernel avx512 = N_AVX3::kernel("AVX-512", {20, 7'000, 220});
  static constexpr Kernel avx2 = N_AVX2::kernel("AVX2", {36, 14'000, 330});
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") || !__builtin_cpu_supports("bmi2"))
    return kernels;
  if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    if (__builtin_cpu_supports("avx512ifma") && __builtin_cpu_supports("avx512vbmi"))
      kernels.push_back(&ifma);
    kernels.push_back(&avx512);
  }
  kernels.push_back(&avx2);
#elif HWY_ARCH_ARM_A64
  // A cautious guess, where the others are measured.
  static constexpr Kernel neon = N_NEON::kernel("NEON", {400, 200'000, 2'000});
  kernels.push_back(&neon);
#endif
  return kernels;
}

const Kernel* current_kernel() { return selection().load(std::memory_order_relaxed); }

void select_kernel(const Kernel* kernel) { selection().store(kernel, std::memory_order_relaxed); }

}  // namespace primrec::runtime::large
#endif
