#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/digits/vector.h"
#include "runtime/exact/closure.h"
#include "runtime/support/context.h"

// Long runs of digits, spread over the cores.
namespace primrec::runtime::digits {

// Calls `work(context, skipped, count)` for pieces that cover `count` digits, each starting on a whole word.
// A short run starts no threads unless it proves slow.
void for_each_piece(Context& context, std::uint64_t count,
                    FunctionRef<void(Context&, std::uint64_t, std::uint64_t)> work);

struct DigitSource {
  FunctionRef<void(Context&, const DigitBlock&)> fill;
  bool in_order;  // otherwise any threads may fill any blocks at once
};

// Writes one byte for each of `count` digits.
void spell(Context& context, const DigitSource& source, std::uint64_t first, std::uint64_t count,
           Symbols symbols, char* text);

// The same in bounded memory. The sink takes one batch while the next is computed.
void stream(Context& context, const DigitSource& source, std::uint64_t first, std::uint64_t count,
            Symbols symbols, FunctionRef<void(std::string_view)> sink);

}  // namespace primrec::runtime::digits
