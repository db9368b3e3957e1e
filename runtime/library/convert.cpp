#include "runtime/library/convert.h"

#include <cstring>
#include <new>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/library/status.h"

namespace primrec::runtime::library {
namespace {

[[noreturn]] void reject(const Export& callee, std::size_t position, const std::string& reason) {
  throw Rejection(Status::invalid_argument,
                  "argument " + std::to_string(position + 1) + " of " + callee.name + ": " + reason);
}

// `read` gives a value in lowest terms.
template <class Pointer, class Read>
std::vector<Value> read_all(const Export& callee, const Pointer* arguments, Read read) {
  std::vector<Value> values(callee.arity);
  for (std::size_t position = 0; Value & value : values) {
    const Type type = callee.types[position];
    if (!arguments[position]) reject(callee, position, "it is a null pointer");
    try {
      value = read(arguments[position], type);
    } catch (const Error& error) {
      if (error.failure() != Failure::program) throw;
      reject(callee, position, error.what());
    }
    if (type <= Type::integer && !value.is_integer()) reject(callee, position, "it must be an integer");
    if (type == Type::nat && sign(value) < 0) reject(callee, position, "it must not be negative");
    ++position;
  }
  return values;
}

}  // namespace

std::vector<Value> read_words(const Export& callee, const std::uint64_t* arguments) {
  std::vector<Value> values(callee.arity);
  for (std::size_t position = 0; position < callee.arity; ++position)
    values[position] = callee.types[position] == Type::nat ? Value::from_unsigned(arguments[position])
                                                           : static_cast<std::int64_t>(arguments[position]);
  return values;
}

std::vector<Value> read_texts(Context& context, const Export& callee, const char* const* arguments) {
  return read_all(callee, arguments, [&](const char* text, Type) { return from_text(context, text); });
}

std::vector<Value> read_gmp(Context& context, const Export& callee, const void* const* arguments) {
  return read_all(callee, arguments, [&](const void* number, Type type) {
    if (type <= Type::integer) return copy_integer(context, static_cast<mpz_srcptr>(number));
    const auto* fraction = static_cast<mpq_srcptr>(number);
    return lowest_terms(context, divide(context, copy_integer(context, mpq_numref(fraction)),
                                        copy_integer(context, mpq_denref(fraction))));
  });
}

std::uint64_t to_word(Context& context, const Value& value, Type type) {
  const Value integer = lowest_terms(context, value);
  const IntegerView view(integer);
  if (type == Type::nat && mpz_fits_ulong_p(view)) return mpz_get_ui(view);
  if (type != Type::nat && mpz_fits_slong_p(view)) return static_cast<std::uint64_t>(mpz_get_si(view));
  throw Rejection(Status::overflow, "the result has " + std::to_string(bit_count(integer)) +
                                        " bits, and does not fit " +
                                        (type == Type::nat ? "a uint64_t" : "an int64_t"));
}

void write_gmp(Context& context, const Value& value, Type type, void* target) {
  const Value lowest = lowest_terms(context, value);
  context.reserve((bit_count(numerator(lowest)) + bit_count(denominator(lowest))) / 8);
  if (type <= Type::integer) return mpz_set(static_cast<mpz_ptr>(target), IntegerView(lowest));
  mpz_set(mpq_numref(static_cast<mpq_ptr>(target)), IntegerView(numerator(lowest)));
  mpz_set(mpq_denref(static_cast<mpq_ptr>(target)), IntegerView(denominator(lowest)));
}

char* to_c_string(const std::string& text) {
  char* copy = strdup(text.c_str());
  if (!copy) throw std::bad_alloc();
  return copy;
}

}  // namespace primrec::runtime::library
