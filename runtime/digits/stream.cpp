#include "runtime/digits/stream.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <memory>

#include "runtime/digits/planes.h"
#include "runtime/support/parallel.h"

namespace primrec::runtime::digits {
namespace {

// Enough that the last piece leaves the other threads idle only briefly.
constexpr std::uint64_t pieces_per_thread = 32;
constexpr std::uint64_t largest_piece = 1 << 16;
// A run this long repays starting threads whatever its digits cost.
constexpr std::uint64_t long_run = 1 << 17;
constexpr std::chrono::microseconds patience{500};

// Batches double, so that slow digits appear early. Their sizes depend on neither the clock nor the threads,
// which keeps the output before an error the same.
constexpr std::uint64_t first_batch = 1 << 10;
constexpr std::uint64_t largest_batch = 1 << 20;

using PieceWork = FunctionRef<void(Context&, std::uint64_t, std::uint64_t)>;

class Pieces {
 public:
  Pieces(const Context& context, std::uint64_t count, bool in_order, PieceWork work)
      : count_(count), in_order_(in_order), work_(work) {
    const unsigned threads = context.job().threads();
    const std::uint64_t share = in_order || threads == 1 ? count : count / (threads * pieces_per_thread);
    size_ = std::clamp(words_for(share) * word_bits, word_bits, largest_piece);
  }

  // `meanwhile` comes first in order, and runs beside the pieces once there are threads.
  void run(Context& context, FunctionRef<void()> meanwhile) const {
    if (count_ < long_run) {
      meanwhile();
      run_short(context);
    } else if (in_order_) {
      parallel_invoke(context, [&](Context&) { meanwhile(); }, [&](Context& own) { run_in_order(own); });
    } else {
      share(context, 0, meanwhile);
    }
  }

 private:
  std::uint64_t total() const { return (count_ + size_ - 1) / size_; }

  void run_one(Context& context, std::uint64_t piece) const {
    context.poll();
    work_(context, piece * size_, std::min(size_, count_ - piece * size_));
  }

  void run_in_order(Context& context) const {
    for (std::uint64_t piece = 0; piece < total(); ++piece) run_one(context, piece);
  }

  void run_short(Context& context) const {
    if (in_order_ || total() < 2) return run_in_order(context);
    const auto deadline = std::chrono::steady_clock::now() + patience;
    std::uint64_t done = 0;
    while (done < total() && std::chrono::steady_clock::now() < deadline) run_one(context, done++);
    if (done < total()) share(context, done, [] {});
  }

  void share(Context& context, std::uint64_t done, FunctionRef<void()> meanwhile) const {
    parallel_for(context, 1 + total() - done, [&](Context& own, std::size_t task) {
      if (task == 0) return meanwhile();
      run_one(own, done + task - 1);
    });
  }

  std::uint64_t count_;
  std::uint64_t size_;
  bool in_order_;
  PieceWork work_;
};

void spell_piece(Context& context, const DigitSource& source, std::uint64_t first, std::uint64_t count,
                 std::uint64_t requested, Symbols symbols, char* text) {
  std::array<std::uint64_t, words_for(largest_piece)> plus, minus;
  const DigitBlock block = {first, count, plus.data(), minus.data(), requested};
  source.fill(context, block);
  fastest_loops().spell(block, symbols, text);
}

// Keeps the job's progress display up to date while it lives.
class DigitProgress {
 public:
  DigitProgress(Context& context, std::uint64_t total) : progress_(context.job().progress) {
    progress_.done = 0;
    progress_.total = total;
    progress_.activity = "digits";
  }
  DigitProgress(const DigitProgress&) = delete;
  DigitProgress& operator=(const DigitProgress&) = delete;
  ~DigitProgress() { progress_.activity = nullptr; }

  void add(std::uint64_t count) { progress_.done.fetch_add(count, std::memory_order_relaxed); }

 private:
  Progress& progress_;
};

}  // namespace

void for_each_piece(Context& context, std::uint64_t count, PieceWork work) {
  Pieces(context, count, false, work).run(context, [] {});
}

void spell(Context& context, const DigitSource& source, std::uint64_t first, std::uint64_t count,
           Symbols symbols, char* text) {
  const auto work = [&](Context& own, std::uint64_t skipped, std::uint64_t size) {
    spell_piece(own, source, first + skipped, size, count, symbols, text + skipped);
  };
  Pieces(context, count, source.in_order, work).run(context, [] {});
}

void stream(Context& context, const DigitSource& source, std::uint64_t first, std::uint64_t count,
            Symbols symbols, FunctionRef<void(std::string_view)> sink) {
  const std::uint64_t affordable = words_for(context.limits().max_memory / 8) * word_bits;
  const std::uint64_t capacity = std::min(count, std::clamp(affordable, first_batch, largest_batch));
  const Charge charge(context, 2 * capacity);
  // A vector that straddles two cache lines takes twice as long to store.
  struct alignas(word_bits) Line {
    std::array<char, word_bits> text;
  };
  const auto lines = std::make_unique_for_overwrite<Line[]>(words_for(2 * capacity));
  char* const buffers = reinterpret_cast<char*>(lines.get());
  DigitProgress progress(context, count);

  std::string_view ready;
  const auto flush = [&] {
    if (!ready.empty()) sink(ready);
  };
  for (std::uint64_t done = 0; done < count; done += ready.size()) {
    const std::uint64_t batch = std::min({std::max(done, first_batch), capacity, count - done});
    // One thread has written the last batch before it starts on the next.
    char* text = buffers + (ready.data() == buffers && context.job().threads() > 1 ? capacity : 0);
    const auto work = [&](Context& own, std::uint64_t skipped, std::uint64_t size) {
      spell_piece(own, source, first + done + skipped, size, count, symbols, text + skipped);
      progress.add(size);
    };
    Pieces(context, batch, source.in_order, work).run(context, flush);
    ready = {text, batch};
  }
  flush();
}

}  // namespace primrec::runtime::digits
