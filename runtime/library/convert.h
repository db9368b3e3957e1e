#pragma once

#include <string>
#include <vector>

#include "runtime/library/image.h"

// Between a C caller's numbers and values. What does not fit throws a Rejection.
namespace primrec::runtime::library {

// An `int` is read as an int64_t.
std::vector<Value> read_words(const Export& callee, const std::uint64_t* arguments);
std::vector<Value> read_texts(Context& context, const Export& callee, const char* const* arguments);
// A `rat` is read as an mpq, and the others as an mpz.
std::vector<Value> read_gmp(Context& context, const Export& callee, const void* const* arguments);

std::uint64_t to_word(Context& context, const Value& value, Type type);
void write_gmp(Context& context, const Value& value, Type type, void* target);
// From malloc.
char* to_c_string(const std::string& text);

}  // namespace primrec::runtime::library
