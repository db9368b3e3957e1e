#include "compiler/driver/cli/heap.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <cstdint>

namespace primrec::driver {
namespace {

constexpr std::size_t large_block = std::size_t{64} << 10;
constexpr std::size_t huge_page = std::size_t{2} << 20;
// Address space, not memory.
constexpr int stride = 64 << 20;
constexpr rlim_t ample_address_space = rlim_t{2} << 30;

}  // namespace

void tune_heap() {
#ifdef __GLIBC__
  // Each thread's own arena would reserve as much as a stride does.
  if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur < ample_address_space) {
    mallopt(M_ARENA_MAX, 1);
    return;
  }
  mallopt(M_MMAP_THRESHOLD, stride / 2);
  mallopt(M_TOP_PAD, stride);
  mallopt(M_TRIM_THRESHOLD, 2 * stride);
#endif
}

// The advice must come before a page is first touched, which is why it runs ahead of the block.
void* in_huge_pages(void* block, std::size_t size) {
  if (size < large_block) return block;
  thread_local std::uintptr_t start = 0;
  thread_local std::uintptr_t end = 0;
  const auto address = reinterpret_cast<std::uintptr_t>(block);
  if (size < huge_page && address >= start && address + size + huge_page <= end) return block;
  start = address / huge_page * huge_page;
  end = (address + size + stride / 2) / huge_page * huge_page;
  madvise(reinterpret_cast<void*>(start), end - start, MADV_HUGEPAGE);
  return block;
}

}  // namespace primrec::driver
