#pragma once

#include <cstddef>

#include "runtime/support/context.h"

namespace primrec::runtime {

// Both nest, give each task a context of its own, and run in order on a job with one thread. If several tasks
// fail, the first in that order is reported. A waiting thread takes no unrelated task, so callers may hold
// locks.
void parallel_for(Context& context, std::size_t count, FunctionRef<void(Context&, std::size_t)> task);
void parallel_invoke(Context& context, FunctionRef<void(Context&)> first, FunctionRef<void(Context&)> second);

}  // namespace primrec::runtime
