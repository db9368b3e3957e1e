#include "runtime/exact/table.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <vector>

#include "runtime/exact/closure.h"
#include "runtime/exact/primes.h"

namespace primrec::runtime {
namespace {

constexpr std::uint64_t capacity = std::uint64_t{1} << 32;

// Address space that reads as zeros, and takes memory only where it is opened for writing.
template <class Entry>
class Reservation {
 public:
  explicit Reservation(std::uint64_t length) : bytes_(length * sizeof(Entry)) {
    void* mapping = mmap(nullptr, bytes_, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping != MAP_FAILED) entries = static_cast<Entry*>(mapping);
  }
  Reservation(const Reservation&) = delete;
  ~Reservation() {
    if (entries) munmap(entries, bytes_);
  }

  // Whole pages. A table is a luxury, so this refuses once a quarter of the memory is in use.
  bool open(Context& context, std::uint64_t first, std::uint64_t count) {
    const std::uint64_t bytes = count * sizeof(Entry);
    if (!entries || context.job().bytes_charged() + bytes > context.limits().max_memory / 4) return false;
    const std::lock_guard lock(mutex_);
    charges_.emplace_back(context, bytes);
    return mprotect(entries + first, bytes, PROT_READ | PROT_WRITE) == 0;
  }

  Entry* entries = nullptr;  // null if there is no address space

 private:
  std::uint64_t bytes_;
  std::mutex mutex_;
  std::vector<Charge> charges_;
};

// Keeps values, plus 1, in the segments where they are asked for often.
template <class Entry>
class Memo {
 public:
  const Entry* entries() const { return space_.entries; }

  Entry read(std::uint64_t index) const {
    return is_open(index) ? std::atomic_ref(space_.entries[index]).load(std::memory_order_relaxed) : 0;
  }

  void record(Context& context, std::uint64_t index, std::int64_t value) {
    auto& misses = misses_[index / segment];
    if (misses.load(std::memory_order_relaxed) < misses_to_open && ++misses == misses_to_open &&
        space_.open(context, index / segment * segment, segment))
      misses.store(open, std::memory_order_release);
    if (is_open(index))
      std::atomic_ref(space_.entries[index]).store(static_cast<Entry>(value + 1), std::memory_order_relaxed);
  }

 private:
  static constexpr std::uint64_t segment = 1 << 18;
  static constexpr std::uint16_t misses_to_open = 64, open = 0x8000;

  bool is_open(std::uint64_t index) const {
    return misses_[index / segment].load(std::memory_order_acquire) >= open;
  }

  Reservation<Entry> space_{capacity};
  std::array<std::atomic<std::uint16_t>, capacity / segment> misses_ = {};
};

bool is_below(const Value& value, std::uint64_t bound) {
  return value.is_small() && static_cast<std::uint64_t>(value.small()) < bound;
}

class FunctionTable final : public Object {
 public:
  FunctionTable()
      : Object(Kind::other), view{small_values_.entries() ? capacity : 0, small_values_.entries()} {}

  Value look_up(Context& context, const Code& code, const Value& argument) {
    if (!is_below(argument, capacity)) return code.call(context, {&argument, 1});
    const auto index = static_cast<std::uint64_t>(argument.small());
    if (const std::int64_t entry = small_values_.read(index)) return entry - 1;
    if (const std::int64_t entry = large_values_.read(index)) return entry - 1;
    Value value = code.call(context, {&argument, 1});
    if (is_below(value, UINT8_MAX)) {
      small_values_.record(context, index, value.small());
    } else if (is_below(value, UINT32_MAX)) {
      large_values_.record(context, index, value.small());
    }
    return value;
  }

 private:
  Memo<std::uint8_t> small_values_;
  Memo<std::uint32_t> large_values_;

 public:
  const TableView view;
};

class PrimeTable final : public Object {
 public:
  PrimeTable() : Object(Kind::other) { view.entries = bits_.entries; }

  bool look_up(Context& context, std::uint64_t number) {
    // Sieving waits until the tests that it would have saved have cost as much. A table in use just goes on.
    constexpr std::uint64_t numbers_sieved_per_test = 128;
    const std::uint64_t limit = view.limit.load(std::memory_order_acquire);
    if (number < limit) return is_marked_prime(bits_.entries, number);
    const std::uint64_t cost = number - limit + (limit == 0 ? segment / 8 : 0);
    if (++misses_ * numbers_sieved_per_test > cost) grow(context, number);
    return is_prime(number);
  }

  TableView view;

 private:
  static constexpr std::uint64_t segment = 1 << 19;
  static constexpr std::uint64_t segment_words = segment / numbers_per_sieve_word;
  static constexpr std::uint64_t most_words = capacity / numbers_per_sieve_word;

  void grow(Context& context, std::uint64_t number) {
    const std::lock_guard lock(mutex_);
    misses_ = 0;
    while (view.limit <= number && words_ < most_words && bits_.open(context, words_, segment_words)) {
      sieve({bits_.entries, words_ + segment_words}, words_);
      words_ += segment_words;
      view.limit.store((words_ - 1) * numbers_per_sieve_word, std::memory_order_release);
      context.poll();
    }
  }

  Reservation<std::uint64_t> bits_{most_words};
  std::uint64_t words_ = 0;
  std::atomic<std::uint64_t> misses_ = 0;
  std::mutex mutex_;
};

template <class Table>
Table& table_for(Context& context, const Object& key) {
  return static_cast<Table&>(context.cached(key, []() -> Ref<Object> { return make<Table>(); }));
}

PrimeTable& primes(Context& context) {
  static const Object key(Object::Kind::other);
  return table_for<PrimeTable>(context, key);
}

}  // namespace

const TableView& table_view(Context& context, const Value& code) {
  return code.is_zero() ? primes(context).view : table_for<FunctionTable>(context, *code.object()).view;
}

namespace kernels {

PRIMREC_DEFINE_KERNEL(tabulated, integer, may_diverge, [](Context& context, Arguments arguments) {
  const Code& code = arguments[0].as<Code>();
  return table_for<FunctionTable>(context, code).look_up(context, code, arguments[1]);
});

PRIMREC_DEFINE_KERNEL(sieved, nat, total, [](Context& context, Arguments arguments) -> Value {
  const Value& number = arguments[1];
  return is_below(number, capacity) ? primes(context).look_up(context, number.small())
                                    : is_prime(context, number);
});

}  // namespace kernels
}  // namespace primrec::runtime
