#include "runtime/support/parallel.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <mutex>

#if defined(__SANITIZE_THREAD__)
#define PRIMREC_THREAD_SANITIZER
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define PRIMREC_THREAD_SANITIZER
#endif
#endif

#ifdef PRIMREC_THREAD_SANITIZER
#include <thread>
#include <vector>
#endif

namespace primrec::runtime {
namespace {

#ifdef PRIMREC_THREAD_SANITIZER
// ThreadSanitizer cannot see the synchronisation inside a stock oneTBB, so under it tasks get plain threads.
void run_tasks(Job& job, std::size_t count, FunctionRef<void(std::size_t)> task) {
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t index = next++; index < count; index = next++) task(index);
  };
  std::vector<std::jthread> helpers;
  for (unsigned helper = 1; helper < job.threads(); ++helper) helpers.emplace_back(work);
  work();
}
#else
void run_tasks(Job& job, std::size_t count, FunctionRef<void(std::size_t)> task) {
  try {
    job.in_arena([&] {
      tbb::this_task_arena::isolate(
          [&] { tbb::parallel_for(std::size_t{0}, count, task, tbb::simple_partitioner{}); });
    });
  } catch (const std::runtime_error& refusal) {  // from oneTBB, since the tasks throw nothing
    throw Error(Failure::memory, std::string("cannot start a thread: ") + refusal.what());
  }
}
#endif

}  // namespace

void parallel_for(Context& context, std::size_t count, FunctionRef<void(Context&, std::size_t)> task) {
  if (count < 2 || context.job().threads() == 1) {
    for (std::size_t index = 0; index < count; ++index) task(context, index);
    return;
  }
  context.refuel();
  std::mutex mutex;
  std::atomic<std::size_t> first_failed = count;
  std::exception_ptr failure;
  run_tasks(context.job(), count, [&](std::size_t index) {
    if (index > first_failed.load(std::memory_order_relaxed)) return;
    try {
      Context own(context.job());
      task(own, index);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (index > first_failed.load()) return;
      first_failed.store(index);
      failure = std::current_exception();
    }
  });
  if (failure) std::rethrow_exception(failure);
  // Tasks that each kept within the step limit may pass it together.
  context.refuel();
}

void parallel_invoke(Context& context, FunctionRef<void(Context&)> first,
                     FunctionRef<void(Context&)> second) {
  parallel_for(context, 2, [&](Context& own, std::size_t index) { index == 0 ? first(own) : second(own); });
}

}  // namespace primrec::runtime
