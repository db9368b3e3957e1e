#include "runtime/support/context.h"

#include <sys/resource.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <tbb/task_scheduler_observer.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cinttypes>
#include <cstdio>
#include <mutex>
#include <optional>
#include <thread>
#include <unordered_map>

#include "runtime/support/too_large.h"

namespace primrec::runtime {

// The job holds one byte itself, so the count reaches 0 only when the job and every charge are gone.
struct Meter {
  std::atomic<std::uint64_t> bytes = 1;

  void give_back(std::uint64_t count) {
    if (bytes.fetch_sub(count, std::memory_order_acq_rel) == count) delete this;
  }
};

// A worker is still in our code for a moment after its last task is done. Since that code may be a library's
// that is unloaded next, an arena lasts until its workers have left.
class Arena {
 public:
  explicit Arena(int threads) : arena_(threads), visitors_(arena_) { visitors_.observe(); }
  ~Arena() {
    // The child of a fork has none, whatever the count says.
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(1);
    while (visitors_.count != 0 && getpid() == process_ && std::chrono::steady_clock::now() < deadline)
      std::this_thread::yield();
    visitors_.observe(false);
  }

  void execute(FunctionRef<void()> work) { arena_.execute(work); }

 private:
  struct Visitors final : tbb::task_scheduler_observer {
    using task_scheduler_observer::task_scheduler_observer;
    void on_scheduler_entry(bool is_worker) override { count += is_worker; }
    void on_scheduler_exit(bool is_worker) override { count -= is_worker; }

    std::atomic<int> count = 0;
  };

  tbb::task_arena arena_;
  Visitors visitors_;
  pid_t process_ = getpid();
};

struct Job::State {
  struct Entry {
    Ref<const Object> key;
    Ref<Object> value;
  };

  std::mutex mutex;
  std::unordered_map<const Object*, Entry> cache;
  std::size_t next_sweep = 1;
  std::optional<Arena> arena;
  std::atomic<unsigned> arena_threads = 0;
};

namespace {

constexpr std::uint64_t steps_between_polls = 1 << 14;
// Threads contend for the job's count, which without a step limit serves only to show progress.
constexpr std::int64_t steps_between_bookings = 1 << 19;

std::int64_t now() {
  const auto time = std::chrono::steady_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::nanoseconds>(time).count();
}

std::uint64_t available_memory() {
  auto bytes = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) bytes = std::min<std::uint64_t>(bytes, limit.rlim_cur);
  }
  if (std::FILE* file = std::fopen("/sys/fs/cgroup/memory.max", "re")) {
    std::uint64_t group = 0;
    if (std::fscanf(file, "%" SCNu64, &group) == 1) bytes = std::min(bytes, group);
    std::fclose(file);
  }
  return bytes;
}

std::string describe_bytes(double bytes) {
  const char* unit = "bytes";
  for (const char* larger : {"KiB", "MiB", "GiB", "TiB"}) {
    if (bytes < 1024) break;
    bytes /= 1024;
    unit = larger;
  }
  char text[32];
  std::snprintf(text, sizeof text, "%.4g %s", bytes, unit);
  return text;
}

[[noreturn]] void out_of_memory(const Limits& limits, std::uint64_t wanted) {
  throw Error(Failure::memory,
              "the memory limit of " + describe_bytes(static_cast<double>(limits.max_memory)) +
                  " is reached: " + describe_bytes(static_cast<double>(wanted)) + " more is needed");
}

}  // namespace

std::uint64_t default_max_memory() {
  static const std::uint64_t half = available_memory() / 2;
  return half;
}

Charge::Charge(Context& context, std::uint64_t bytes) {
  if (bytes == 0) return;
  context.reserve(bytes);
  meter_ = context.job().meter_;
  bytes_ = bytes;
  meter_->bytes.fetch_add(bytes, std::memory_order_relaxed);
}

void Charge::refund() { meter_->give_back(bytes_); }

Job::Job(const Limits& initial) : limits(initial), meter_(new Meter), state_(std::make_unique<State>()) {
  begin();
}

Job::~Job() { meter_->give_back(1); }

void Job::begin() {
  cancelled_.store(false, std::memory_order_relaxed);
  steps_.store(0, std::memory_order_relaxed);
  progress.activity.store(nullptr, std::memory_order_relaxed);
  progress.total.store(0, std::memory_order_relaxed);
  constexpr double a_century = 3.2e9;
  const double seconds = std::min(limits.timeout_seconds, a_century);
  deadline_ = seconds > 0 ? now() + static_cast<std::int64_t>(seconds * 1e9) : 0;

  auto& cache = state_->cache;
  if (cache.size() < state_->next_sweep) return;
  std::erase_if(cache, [](const auto& entry) { return entry.first->unique(); });
  state_->next_sweep = cache.size() + cache.size() / 4 + 1;
}

std::uint64_t Job::bytes_charged() const { return meter_->bytes.load(std::memory_order_relaxed) - 1; }

unsigned Job::threads() const {
  if (limits.threads == 1) return 1;
  static const auto cores = static_cast<unsigned>(tbb::info::default_concurrency());
  return limits.threads == 0 ? cores : std::min(limits.threads, cores);
}

Ref<Object> Job::cached(const Object& key, FunctionRef<Ref<Object>()> create) {
  {
    const std::lock_guard lock(state_->mutex);
    if (const auto found = state_->cache.find(&key); found != state_->cache.end()) return found->second.value;
  }
  // Unlocked, since making one object may need another. Of two made at once, the first is kept.
  State::Entry entry{Ref<const Object>(&key), create()};
  const std::lock_guard lock(state_->mutex);
  return state_->cache.try_emplace(&key, std::move(entry)).first->second.value;
}

void Job::clear_caches() {
  state_->cache.clear();
  state_->next_sweep = 1;
}

void Job::in_arena(FunctionRef<void()> work) {
  const unsigned count = threads();
  if (state_->arena_threads.load(std::memory_order_acquire) != count) {
    const std::lock_guard lock(state_->mutex);
    if (state_->arena_threads.load() != count) state_->arena.emplace(static_cast<int>(count));
    state_->arena_threads.store(count, std::memory_order_release);
  }
  state_->arena->execute(work);
}

Context::~Context() {
  if (fuel != granted_) book_steps();
}

void Context::poll() const {
  if (job_->cancelled_.load(std::memory_order_relaxed)) throw Error(Failure::interrupted, "interrupted");
  if (job_->deadline_ != 0 && now() > job_->deadline_) {
    char seconds[32];
    std::snprintf(seconds, sizeof seconds, "%g", limits().timeout_seconds);
    throw Error(Failure::time, std::string("the time limit of ") + seconds + " s is reached");
  }
}

void Context::reserve(std::uint64_t bytes) const {
  const std::uint64_t limit = limits().max_memory;
  if (bytes > limit || job_->bytes_charged() > limit - bytes) out_of_memory(limits(), bytes);
}

void Context::reserve_bits(double bits) const {
  if (bits < 2048) return;
  // GMP counts limbs in an int.
  constexpr double most_bits = 1.3e11;
  if (!(bits < most_bits)) throw Error(Failure::memory, too_large_to_hold);
  constexpr double with_scratch = 3;
  reserve(static_cast<std::uint64_t>(bits / 8 * with_scratch));
  poll();
}

Object& Context::cached(const Object& key, FunctionRef<Ref<Object>()> create) {
  for (const auto& [known, object] : recently_cached_)
    if (known == &key) return *object;
  Object* object = job_->cached(key, create).get();
  std::shift_right(std::begin(recently_cached_), std::end(recently_cached_), 1);
  recently_cached_[0] = {&key, object};
  return *object;
}

std::uint64_t Context::book_steps() {
  const auto taken = static_cast<std::uint64_t>(granted_ - fuel);
  granted_ = fuel = 0;
  booked_ += taken;
  return job_->steps_.fetch_add(taken, std::memory_order_relaxed) + taken;
}

void Context::refuel() {
  const std::uint64_t limit = limits().max_steps;
  if (limit == unlimited && granted_ < steps_between_bookings) {
    poll();
    granted_ += static_cast<std::int64_t>(steps_between_polls) - fuel;
    fuel = steps_between_polls;
    return;
  }
  const std::uint64_t total = book_steps();
  if (total > limit)
    throw Error(Failure::steps, "the limit of " + std::to_string(limit) + " steps is reached");
  poll();
  granted_ = fuel = static_cast<std::int64_t>(std::min(steps_between_polls, limit - total));
}

void Context::forget_steps(std::uint64_t count) {
  book_steps();
  booked_ -= count;
  job_->steps_.fetch_sub(count, std::memory_order_relaxed);
}

}  // namespace primrec::runtime
