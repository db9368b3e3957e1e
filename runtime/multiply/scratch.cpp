#include "runtime/multiply/scratch.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <mutex>
#include <new>

namespace primrec::runtime::large {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;
// Below the size at which malloc turns to the kernel.
constexpr std::size_t most_from_heap = std::size_t{120} << 10;
constexpr std::uint64_t most_idle = std::uint64_t{256} << 20;

double* aligned(void* start, std::size_t alignment) {
  std::size_t space = alignment;
  return static_cast<double*>(std::align(alignment, 1, start, space));
}

}  // namespace

class Scratch::Pool : public Object {
 public:
  Pool() : Object(Kind::other) {}
  ~Pool() override {
    while (count_ > 0) unmap(remove(0));
  }

  static Ref<Pool> of(Job& job) {
    static const Ref<Object> key = make<Object>(Kind::other);
    return Ref<Pool>(static_cast<Pool*>(job.cached(*key, [] { return Ref<Object>(make<Pool>()); }).get()));
  }

  Block take(std::size_t bytes, std::uint64_t memory_limit) {
    const std::size_t capacity = std::bit_ceil(std::max(bytes, huge_page));
    const std::lock_guard lock(mutex_);
    // Idle blocks are not charged, so they are kept to a small part of the limit.
    idle_limit_ = std::min(most_idle, memory_limit / 8);
    Block block = reuse(capacity);
    if (!block.start) block = map(capacity);
    block.touched = std::max(block.touched, (bytes + huge_page - 1) / huge_page * huge_page);
    return block;
  }

  void give(const Block& block) {
    const std::lock_guard lock(mutex_);
    if (block.touched > idle_limit_) return unmap(block);
    while (count_ == idle_.size() || idle_bytes_ + block.touched > idle_limit_) unmap(remove(0));
    idle_[count_++] = block;
    idle_bytes_ += block.touched;
  }

 private:
  static Block map(std::size_t capacity) {
    void* start = mmap(nullptr, capacity + huge_page, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED) throw Error(Failure::memory, "the system has no memory left for a product");
#ifdef MADV_HUGEPAGE
    madvise(aligned(start, huge_page), capacity, MADV_HUGEPAGE);
#endif
    return {start, capacity, 0};
  }

  static void unmap(const Block& block) { munmap(block.start, block.capacity + huge_page); }

  // The latest of the smallest that fit, unless it is so large that it would be missed.
  Block reuse(std::size_t capacity) {
    for (std::size_t wanted = capacity; wanted <= 4 * capacity; wanted *= 2)
      for (std::size_t i = count_; i-- > 0;)
        if (idle_[i].capacity == wanted) return remove(i);
    return {};
  }

  Block remove(std::size_t index) {
    const Block block = idle_[index];
    std::shift_left(idle_.begin() + index, idle_.begin() + count_--, 1);
    idle_bytes_ -= block.touched;
    return block;
  }

  std::mutex mutex_;
  std::array<Block, 64> idle_;  // the oldest first
  std::size_t count_ = 0;
  std::uint64_t idle_bytes_ = 0;
  std::uint64_t idle_limit_ = 0;
};

Scratch::Scratch(Context& context, std::size_t count) : charge_(context, count * sizeof(double)) {
  const std::size_t bytes = count * sizeof(double);
  if (bytes <= most_from_heap) {
    block_.start = ::operator new(bytes + cache_line);
  } else {
    pool_ = Pool::of(context.job());
    block_ = pool_->take(bytes, context.limits().max_memory);
  }
  data_ = aligned(block_.start, pool_ ? huge_page : cache_line);
}

Scratch::~Scratch() {
  if (pool_) {
    pool_->give(block_);
  } else {
    ::operator delete(block_.start);
  }
}

}  // namespace primrec::runtime::large
