// The calls of exact functions. An exported function packs its arguments into an array, and comes here.
#include "runtime/exact/arithmetic.h"
#include "runtime/library/call.h"
#include "runtime/library/convert.h"
#include "runtime/library/loan.h"

namespace primrec::runtime::library {
namespace {

// A lent handle keeps this much between calls on words, which is enough for a first table of primes.
constexpr std::uint64_t most_bytes_lent = 1 << 20;

// Asking the processor takes several times as long.
bool rounds_to_nearest() {
  const volatile double tiny = 1e-300;
  return 1 + tiny == 1 - tiny;
}

std::int64_t try_on_words_alone(const Export& callee, const std::uint64_t* arguments) {
  const Loan loan;
  if (!loan.handle()) return word_declined;
  const std::int64_t answer = loan.handle()->try_on_words(callee, arguments);
  if (loan.handle()->bytes_kept() > most_bytes_lent) loan.handle()->clear();
  return answer;
}

[[gnu::noinline]] Status call_in_full(Handle* handle, const Export& callee, const std::uint64_t* arguments,
                                      std::uint64_t* result) {
  return run_call(handle, [&](Context& context) {
    require_place(result);
    const Value value = evaluate(context, callee, read_words(callee, arguments));
    *result = to_word(context, value, callee.types[callee.arity]);
  });
}

}  // namespace

extern "C" {

Status primrec_library_words(Handle* handle, const Export* callee, const std::uint64_t* arguments,
                             std::uint64_t* result) noexcept {
  if (callee->on_words && result && rounds_to_nearest()) {
    const std::int64_t answer =
        handle ? handle->try_on_words(*callee, arguments) : try_on_words_alone(*callee, arguments);
    if (answer != word_declined) {
      *result = static_cast<std::uint64_t>(answer);
      return Status::ok;
    }
  }
  return call_in_full(handle, *callee, arguments, result);
}

Status primrec_library_text(Handle* handle, const Export* callee, const char* const* arguments,
                            char** result) noexcept {
  return run_text_call(handle, result, [&](Context& context) {
    return to_text(context, evaluate(context, *callee, read_texts(context, *callee, arguments)));
  });
}

Status primrec_library_gmp(Handle* handle, const Export* callee, const void* const* arguments,
                           void* result) noexcept {
  return run_call(handle, [&](Context& context) {
    require_place(result);
    const Value value = evaluate(context, *callee, read_gmp(context, *callee, arguments));
    write_gmp(context, value, callee->types[callee->arity], result);
  });
}
}

}  // namespace primrec::runtime::library
