#include "runtime/support/stack.h"

#include <pthread.h>

#include <cstddef>
#include <cstdint>
#include <exception>

#include "runtime/support/error.h"

namespace primrec {
namespace {

// Room for the deepest call that does not check, such as one into GMP.
constexpr std::size_t margin = std::size_t{512} << 10;
constexpr std::size_t segment = std::size_t{128} << 20;

std::uintptr_t lowest_safe_address() {
  pthread_attr_t attributes;
  void* base = nullptr;
  std::size_t size = 0;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return UINTPTR_MAX;
  pthread_attr_getstack(&attributes, &base, &size);
  pthread_attr_destroy(&attributes);
  return reinterpret_cast<std::uintptr_t>(base) + margin;
}

struct Task {
  FunctionRef<void()> work;
  std::exception_ptr failure;
};

void* run_task(void* argument) {
  auto& task = *static_cast<Task*>(argument);
  try {
    task.work();
  } catch (...) {
    task.failure = std::current_exception();
  }
  return nullptr;
}

}  // namespace

bool stack_is_low() {
  static thread_local const std::uintptr_t lowest = lowest_safe_address();
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < lowest;
}

// A thread is the one way to a new stack that sanitizers and exceptions both understand.
void on_new_stack(FunctionRef<void()> work) {
  Task task{work, nullptr};
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, segment);
  pthread_t thread;
  const int status = pthread_create(&thread, &attributes, run_task, &task);
  pthread_attr_destroy(&attributes);
  if (status != 0) throw runtime::Error(runtime::Failure::memory, "there is no memory left for the stack");
  pthread_join(thread, nullptr);
  if (task.failure) std::rethrow_exception(task.failure);
}

}  // namespace primrec
