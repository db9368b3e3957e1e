#include "runtime/multiply/scratch.h"

#include <sys/mman.h>

#include <algorithm>
#include <mutex>
#include <vector>

namespace primrec::runtime::large {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;
// Below the size at which malloc turns to the kernel.
constexpr std::size_t most_from_heap = std::size_t{120} << 10;

// What lies idle in a pool is not charged, so a pool is a small part of the limit.
std::size_t pool_size(const Limits& limits) {
  return std::min(std::uint64_t{256} << 20, limits.max_memory / 8);
}

std::byte* aligned(void* start, std::size_t alignment) {
  std::size_t space = alignment;
  return static_cast<std::byte*>(std::align(alignment, 1, start, space));
}

}  // namespace

// A mapping that hands out its lowest free gap, so that no more pages are touched than the peak needs.
class Scratch::Pool : public Object {
 public:
  explicit Pool(std::size_t size) : Object(Kind::other), size_(size) {
    mapping_ =
        mmap(nullptr, mapped(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping_ == MAP_FAILED) throw Error(Failure::memory, "the system has no memory left for a product");
#ifdef MADV_HUGEPAGE
    madvise(mapping_, mapped(), MADV_HUGEPAGE);
#endif
  }
  ~Pool() override { munmap(mapping_, mapped()); }

  static Ref<Pool> of(Context& context) {
    static const Ref<Object> key = make<Object>(Kind::other);
    Object& pool = context.cached(*key, [&] { return Ref<Object>(make<Pool>(pool_size(context.limits()))); });
    return Ref<Pool>(static_cast<Pool*>(&pool));
  }

  // Null if there is no room among the first `within` bytes.
  double* take(std::size_t bytes, std::size_t within) {
    const std::lock_guard lock(mutex_);
    std::size_t start = 0;
    auto next = taken_.begin();
    for (; next != taken_.end() && next->start < start + bytes; ++next) start = next->end;
    if (start + bytes > std::min(size_, within)) return nullptr;
    taken_.insert(next, {start, start + bytes});
    return at(start);
  }

  void give_back(const double* data) {
    const std::lock_guard lock(mutex_);
    std::erase_if(taken_, [&](const Range& range) { return at(range.start) == data; });
  }

 private:
  struct Range {
    std::size_t start;
    std::size_t end;
  };

  std::size_t mapped() const { return size_ + 2 * huge_page; }
  double* at(std::size_t offset) const {
    return reinterpret_cast<double*>(aligned(mapping_, huge_page) + offset);
  }

  std::size_t size_;
  void* mapping_;
  std::mutex mutex_;
  std::vector<Range> taken_;  // in order
};

Scratch::Scratch(Context& context, std::size_t count) : charge_(context, count * sizeof(double)) {
  const std::size_t bytes = (count * sizeof(double) + cache_line - 1) / cache_line * cache_line;
  if (bytes <= most_from_heap) {
    heap_ = std::make_unique_for_overwrite<std::byte[]>(bytes + cache_line);
    data_ = reinterpret_cast<double*>(aligned(heap_.get(), cache_line));
    return;
  }
  pool_ = Pool::of(context);
  data_ = pool_->take(bytes, pool_size(context.limits()));
  if (data_) return;
  pool_ = make<Pool>(bytes);
  data_ = pool_->take(bytes, bytes);
}

Scratch::~Scratch() {
  if (pool_) pool_->give_back(data_);
}

}  // namespace primrec::runtime::large
