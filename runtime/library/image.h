#pragma once

#include <cstdint>

#include "runtime/exact/native.h"

// The tables that `primrec compile` writes into a library. Each library has a private copy of the runtime, so
// they are simply linked by name. Every field is a word, which lets the compiler lay them out.
namespace primrec::runtime::library {

// How to make one element of `primrec_constants`: as a copy, a number or code.
struct Recipe {
  std::uint64_t original;  // its own position, or an earlier one that it repeats
  const char* number;      // an integer or p/q, in hexadecimal
  CallEntry call;
  FillEntry fill;  // for digit functions only
  std::uint64_t carried;
  std::uint64_t call_depth;
};

// Gives the result, or `word_declined`.
using WordEntry = std::int64_t (*)(Context*, const std::uint64_t* arguments);

struct Export {
  const char* name;
  const Value* code;
  std::uint64_t arity;
  const Type* types;   // of the parameters, then of the result
  WordEntry on_words;  // may be null
};

// Native frames do not check the stack. Up to this depth of calls they fit in what any thread has.
inline constexpr std::uint64_t shallow_call_depth = 100;

extern "C" {
extern const std::uint64_t primrec_constant_count;
extern const Recipe primrec_recipes[];
extern Value primrec_constants[];
}

}  // namespace primrec::runtime::library
