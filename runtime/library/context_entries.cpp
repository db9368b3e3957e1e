// The functions that every library has. It exports each under its own prefix, in place of `primrec_library`.
#include <cstdlib>

#include "runtime/library/call.h"
#include "runtime/library/loan.h"

namespace primrec::runtime::library {
namespace {

template <class Setting>
Status set(Handle* handle, Setting Limits::* limit, Setting value) {
  if (!handle) return Status::invalid_argument;
  handle->limits_to_change().*limit = value;
  return Status::ok;
}

}  // namespace

extern "C" {

Handle* primrec_library_context_new() noexcept { return new_handle(); }

void primrec_library_context_free(Handle* handle) noexcept { delete handle; }

const char* primrec_library_error(const Handle* handle) noexcept { return message_of(handle); }

void primrec_library_free(void* text) noexcept { std::free(text); }

void primrec_library_context_cancel(Handle* handle) noexcept {
  if (handle) handle->cancel();
}

void primrec_library_context_clear(Handle* handle) noexcept {
  if (handle) handle->clear();
}

Status primrec_library_context_set_threads(Handle* handle, unsigned threads) noexcept {
  return set(handle, &Limits::threads, threads);
}

Status primrec_library_context_set_timeout(Handle* handle, double seconds) noexcept {
  return seconds >= 0 ? set(handle, &Limits::timeout_seconds, seconds) : Status::invalid_argument;
}

Status primrec_library_context_set_max_steps(Handle* handle, std::uint64_t steps) noexcept {
  return set(handle, &Limits::max_steps, steps == 0 ? unlimited : steps);
}

Status primrec_library_context_set_max_memory(Handle* handle, std::uint64_t bytes) noexcept {
  return set(handle, &Limits::max_memory, bytes == 0 ? default_max_memory() : bytes);
}

Status primrec_library_context_set_lookahead(Handle* handle, std::uint64_t bits) noexcept {
  constexpr std::uint64_t most_bits = std::uint64_t{1} << 40;
  return bits <= most_bits ? set(handle, &Limits::lookahead, bits) : Status::invalid_argument;
}
}

}  // namespace primrec::runtime::library
