#pragma once

#include "runtime/library/handle.h"
#include "runtime/library/image.h"

// What the entry points share.
namespace primrec::runtime::library {

// Runs one call on the handle, or if that is null with the default limits and no lasting caches.
Status run_call(Handle* handle, FunctionRef<void(Context&)> work) noexcept;
// The same for work that gives text. `*text` is null after a failure.
Status run_text_call(Handle* handle, char** text, FunctionRef<std::string(Context&)> work) noexcept;
// Why the last call on the handle failed; or the last on this thread that had none.
const char* message_of(const Handle* handle);

// A definition without parameters is evaluated once for a handle.
Value evaluate(Context& context, const Export& callee, Arguments arguments);
void require_place(const void* result);

}  // namespace primrec::runtime::library
