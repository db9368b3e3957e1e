#pragma once

#include <optional>
#include <type_traits>

#include "runtime/support/function_ref.h"

namespace primrec {

bool stack_is_low();
// Runs `work` on a new, large stack and waits for it. Exceptions come back to the caller.
void on_new_stack(FunctionRef<void()> work);

// Wraps the body of each function that recurses on the user's input, so that no input overflows the stack.
template <class Work>
std::invoke_result_t<Work&> with_stack(Work&& work) {
  if (!stack_is_low()) [[likely]]
    return work();
  if constexpr (std::is_void_v<std::invoke_result_t<Work&>>) {
    on_new_stack(work);
  } else {
    std::optional<std::invoke_result_t<Work&>> result;
    on_new_stack([&] { result.emplace(work()); });
    return std::move(*result);
  }
}

}  // namespace primrec
