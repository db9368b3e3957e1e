#pragma once

#include <cstdint>

#include "runtime/exact/closure.h"
#include "runtime/exact/table.h"

// The contract between generated code and the runtime. No exception crosses it: a function that gives false
// has left the cause in `Context::pending`. Arguments are borrowed, and a result replaces the value in its
// slot.
namespace primrec::runtime {

using CallEntry = bool (*)(Context*, const Value* arguments, Value* result);
using FillEntry = bool (*)(Context*, const Value* captures, const DigitBlock* block, Value* carry);

// What a function on plain words gives when it cannot answer, for any reason. The caller then runs the
// general form of the same function, which fails properly if it must.
inline constexpr std::int64_t word_declined = INT64_MIN;

// The failure of code that was compiled for machine words alone, and has met something else.
struct Declined {};

Value call_native(Context& context, CallEntry entry, Arguments arguments);
// `carried` is the number of values that this function carries.
void fill_native(Context& context, FillEntry entry, std::size_t carried, Arguments captures,
                 const DigitBlock& block, Carry& carry);

extern "C" {
bool primrec_apply(Context* context, const Kernel* kernel, const Value* arguments, std::size_t count,
                   Value* result) noexcept;
// The same on plain words in [-2^62, 2^62), or `word_declined`.
std::int64_t primrec_apply_to_words(Context* context, const Kernel* kernel, const Value* arguments,
                                    std::size_t count) noexcept;
void primrec_copy(Value* target, const Value* source) noexcept;
// False unless the integer is a natural below 2^64.
bool primrec_load_natural(const Value* source, std::uint64_t* word) noexcept;
// Stores the integer high * 2^64 + low.
void primrec_store_integer(Context* context, Value* target, std::uint64_t low, std::int64_t high) noexcept;
void primrec_release(Value* values, std::size_t count) noexcept;
bool primrec_refuel(Context* context) noexcept;
bool primrec_poll(Context* context) noexcept;
// Always fails: with the limit that is reached, if there is one, else with Declined.
bool primrec_decline(Context* context) noexcept;
const TableView* primrec_table(Context* context, const Value* code) noexcept;
}

}  // namespace primrec::runtime
