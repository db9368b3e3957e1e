#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <limits>
#include <memory>

#include "runtime/support/error.h"
#include "runtime/support/function_ref.h"
#include "runtime/support/object.h"

namespace primrec::runtime {

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

// Half of what the machine, the control group and the process's limits allow.
std::uint64_t default_max_memory();

struct Limits {
  std::uint64_t max_steps = unlimited;
  std::uint64_t max_memory = default_max_memory();
  double timeout_seconds = 0;  // 0: none
  std::uint64_t lookahead = 100'000;
  unsigned threads = 0;  // 0: all cores
};

class Context;
struct Meter;

// Memory that counts against the limit for as long as this lives. It may outlive its job.
class Charge {
 public:
  Charge() = default;
  // Throws if the bytes do not fit.
  Charge(Context& context, std::uint64_t bytes);
  Charge(Charge&& other) noexcept : meter_(std::exchange(other.meter_, nullptr)), bytes_(other.bytes_) {}
  Charge& operator=(Charge other) noexcept {
    std::swap(meter_, other.meter_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Charge() {
    if (meter_) refund();
  }

 private:
  void refund();

  Meter* meter_ = nullptr;
  std::uint64_t bytes_ = 0;
};

// What a progress display may read from another thread.
struct Progress {
  std::atomic<const char*> activity = nullptr;  // a string literal
  std::atomic<std::uint64_t> done = 0;
  std::atomic<std::uint64_t> total = 0;  // 0: unknown
};

// What the threads of an evaluation share: limits, cancellation, and caches that last between statements.
class Job {
 public:
  explicit Job(const Limits& initial = {});
  ~Job();

  // Starts a statement: no steps taken, the clock at zero, not cancelled, and `limits` in force.
  void begin();
  // Safe from any thread and from a signal handler.
  void cancel() { cancelled_.store(true, std::memory_order_relaxed); }
  std::uint64_t steps() const { return steps_.load(std::memory_order_relaxed); }
  std::uint64_t bytes_charged() const;
  unsigned threads() const;

  // The object kept for `key`, made now if there is none. It is dropped some time after all else drops `key`.
  Ref<Object> cached(const Object& key, FunctionRef<Ref<Object>()> create);
  void clear_caches();

  // Runs `work` where oneTBB keeps to this job's thread count.
  void in_arena(FunctionRef<void()> work);

  Limits limits;
  Progress progress;

 private:
  friend class Context;
  friend class Charge;
  struct State;

  std::atomic<bool> cancelled_ = false;
  std::atomic<std::uint64_t> steps_ = 0;
  std::int64_t deadline_ = 0;  // nanoseconds on the steady clock; 0: none
  Meter* meter_;
  std::unique_ptr<State> state_;
};

// One thread's view of a job.
class Context {
 public:
  explicit Context(Job& job) : job_(&job) {}
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context();

  Job& job() const { return *job_; }
  const Limits& limits() const { return job_->limits; }

  // Counts loop iterations, and polls once a block of them.
  void step(std::int64_t count = 1) {
    if ((fuel -= count) < 0) refuel();
  }
  // Throws if the job is cancelled or out of time. Long work that takes no steps calls it every few ms.
  void poll() const;
  // Throws unless this many more bytes fit. Call it before GMP allocates them.
  void reserve(std::uint64_t bytes) const;
  // The same for a number of this many bits and the scratch to compute it; also polls if it is large.
  void reserve_bits(double bits) const;

  // `Job::cached` without its lock, for hot paths. The object lasts until the statement ends.
  Object& cached(const Object& key, FunctionRef<Ref<Object>()> create);

  // Checks every limit, and grants more fuel.
  void refuel();
  // By this context alone.
  std::uint64_t steps_taken() const { return booked_ + static_cast<std::uint64_t>(granted_ - fuel); }
  // Takes back steps whose work is thrown away and done again.
  void forget_steps(std::uint64_t count);

  // Steps left before the next `refuel`. Generated code expects it first.
  std::int64_t fuel = 0;
  // The failure on its way through generated code.
  std::exception_ptr pending;
  // A dead big integer whose limbs the next result reuses.
  Ref<Object> spare;

 private:
  std::uint64_t book_steps();

  Job* job_;
  std::int64_t granted_ = 0;
  std::uint64_t booked_ = 0;
  std::pair<const Object*, Object*> recently_cached_[4] = {};
};

}  // namespace primrec::runtime
