#include "runtime/exact/table.h"

#include <sys/mman.h>

#include <array>
#include <mutex>
#include <vector>

#include "runtime/exact/closure.h"
#include "runtime/exact/primes.h"

namespace primrec::runtime {
namespace {

// An array of zeros that takes memory only for the segments that are asked for often.
template <class Entry>
class SparseArray {
 public:
  static constexpr std::uint64_t segment_length = 1 << 18;

  SparseArray() {
    void* mapping =
        mmap(nullptr, mapped_bytes, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping != MAP_FAILED) entries_ = static_cast<Entry*>(mapping);
  }
  SparseArray(const SparseArray&) = delete;
  ~SparseArray() {
    if (entries_) munmap(entries_, mapped_bytes);
  }

  const Entry* entries() const { return entries_; }
  Entry read(std::uint64_t index) const {
    return entries_ ? std::atomic_ref(entries_[index]).load(std::memory_order_relaxed) : 0;
  }
  void write(std::uint64_t index, Entry entry) {
    std::atomic_ref(entries_[index]).store(entry, std::memory_order_relaxed);
  }
  bool writable(std::uint64_t index) const {
    return misses_[index / segment_length].load(std::memory_order_acquire) == open;
  }

  // Counts a miss. True if it is the one that opens the segment for writing.
  bool miss(Context& context, std::uint64_t index, std::uint16_t misses_to_open) {
    auto& misses = misses_[index / segment_length];
    if (!entries_ || misses.load(std::memory_order_relaxed) >= misses_to_open || ++misses != misses_to_open)
      return false;
    constexpr std::uint64_t bytes = segment_length * sizeof(Entry);
    // A table is a luxury, so it leaves most of the memory to numbers.
    if (context.job().bytes_charged() + bytes > context.limits().max_memory / 4) return false;
    const std::lock_guard lock(mutex_);
    charges_.emplace_back(context, bytes);
    if (mprotect(entries_ + index / segment_length * segment_length, bytes, PROT_READ | PROT_WRITE) != 0)
      return false;
    misses.store(open, std::memory_order_release);
    return true;
  }

 private:
  static constexpr std::uint64_t mapped_bytes = table_capacity * sizeof(Entry);
  static constexpr std::uint16_t open = 0x8000;

  Entry* entries_ = nullptr;
  std::array<std::atomic<std::uint16_t>, table_capacity / segment_length> misses_ = {};
  std::mutex mutex_;
  std::vector<Charge> charges_;
};

struct Table final : Object {
  Table() : Object(Kind::other) {}

  SparseArray<std::uint8_t> small_values;
  SparseArray<std::uint32_t> large_values;
};

Table& table_of(Context& context, const Value& code) {
  static const Object primes(Object::Kind::other);
  const Object& key = code.is_zero() ? primes : *code.object();
  return static_cast<Table&>(context.cached(key, []() -> Ref<Object> { return make<Table>(); }));
}

bool is_below(const Value& value, std::uint64_t bound) {
  return value.is_small() && static_cast<std::uint64_t>(value.small()) < bound;
}

template <class Entry>
void record(Context& context, SparseArray<Entry>& array, std::uint64_t index, std::int64_t value) {
  constexpr std::uint16_t misses_to_open = 64;
  if (array.writable(index) || array.miss(context, index, misses_to_open))
    array.write(index, static_cast<Entry>(value + 1));
}

Value look_up(Context& context, Arguments arguments) {
  const Code& code = arguments[0].as<Code>();
  if (!is_below(arguments[1], table_capacity)) return code.call(context, arguments.subspan(1));
  const auto index = static_cast<std::uint64_t>(arguments[1].small());
  Table& table = table_of(context, arguments[0]);
  if (const std::int64_t entry = table.small_values.read(index)) return entry - 1;
  if (table.large_values.writable(index))
    if (const std::int64_t entry = table.large_values.read(index)) return entry - 1;
  Value value = code.call(context, arguments.subspan(1));
  if (is_below(value, UINT8_MAX)) {
    record(context, table.small_values, index, value.small());
  } else if (is_below(value, UINT32_MAX)) {
    record(context, table.large_values, index, value.small());
  }
  return value;
}

Value look_up_prime(Context& context, Arguments arguments) {
  if (!is_below(arguments[1], table_capacity)) return is_prime(context, arguments[1]);
  const auto index = static_cast<std::uint64_t>(arguments[1].small());
  auto& primes = table_of(context, arguments[0]).small_values;
  // A segment costs about as much to sieve as this many numbers do to test.
  constexpr std::uint16_t misses_to_open = 1024;
  if (!primes.writable(index) && primes.miss(context, index, misses_to_open)) {
    // Sieved aside, so that no other thread sees a composite that is not yet struck out.
    std::vector<std::uint8_t> marks(primes.segment_length);
    const std::uint64_t first = index / marks.size() * marks.size();
    sieve(first, marks);
    for (std::uint64_t offset = 0; offset < marks.size(); ++offset)
      primes.write(first + offset, marks[offset]);
  }
  const std::int64_t entry = primes.read(index);
  return entry != 0 ? entry - 1 : is_prime(index);
}

}  // namespace

const std::uint8_t* table_entries(Context& context, const Value& code) {
  return table_of(context, code).small_values.entries();
}

namespace kernels {
PRIMREC_DEFINE_KERNEL(tabulated, integer, may_diverge, look_up);
PRIMREC_DEFINE_KERNEL(sieved, nat, total, look_up_prime);
}  // namespace kernels

}  // namespace primrec::runtime
