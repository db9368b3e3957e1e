#include "runtime/exact/native.h"

#include <cstddef>
#include <memory>

#include "runtime/exact/overwrite.h"

namespace primrec::runtime {
namespace {

template <class Work>
bool guarded(Context* context, Work work) noexcept {
  try {
    work();
    return true;
  } catch (...) {
    context->pending = std::current_exception();
    return false;
  }
}

[[noreturn]] void rethrow(Context& context) {
  std::rethrow_exception(std::exchange(context.pending, nullptr));
}

}  // namespace

Value call_native(Context& context, CallEntry entry, Arguments arguments) {
  Value result;
  if (!entry(&context, arguments.data(), &result)) rethrow(context);
  return result;
}

void fill_native(Context& context, FillEntry entry, std::size_t carried, Arguments captures,
                 const DigitBlock& block, Carry& carry) {
  carry.resize(carried);
  if (block.count != 0 && !entry(&context, captures.data(), &block, carry.data())) rethrow(context);
}

bool primrec_apply(Context* context, const Kernel* kernel, const Value* arguments, std::size_t count,
                   Value* result) noexcept {
  return guarded(context, [&] { overwrite(*context, *result, kernel->run(*context, {arguments, count})); });
}

std::int64_t primrec_apply_to_words(Context* context, const Kernel* kernel, const Value* arguments,
                                    std::size_t count) noexcept {
  Value result;
  const bool answered = guarded(context, [&] { result = kernel->run(*context, {arguments, count}); });
  return answered && result.is_small() ? result.small() : word_declined;
}

void primrec_copy(Value* target, const Value* source) noexcept { *target = *source; }

bool primrec_load_natural(const Value* source, std::uint64_t* word) noexcept {
  const auto natural = to_unsigned(*source);
  *word = natural.value_or(0);
  return natural.has_value();
}

void primrec_store_integer(Context* context, Value* target, std::uint64_t low, std::int64_t high) noexcept {
  IntegerResult result(*context);
  mpz_set_si(result, high);
  mpz_mul_2exp(result, result, 64);
  mpz_add_ui(result, result, low);
  *target = result.finish();
}

void primrec_release(Value* values, std::size_t count) noexcept { std::destroy_n(values, count); }

bool primrec_refuel(Context* context) noexcept {
  return guarded(context, [&] { context->refuel(); });
}

bool primrec_poll(Context* context) noexcept {
  return guarded(context, [&] { context->poll(); });
}

bool primrec_decline(Context* context) noexcept {
  return guarded(context, [&] {
    context->refuel();
    throw Declined{};
  });
}

const TableView* primrec_table(Context* context, const Value* code) noexcept {
  static const TableView empty;
  const TableView* view = &empty;
  guarded(context, [&] { view = &table_view(*context, *code); });
  return view;
}

}  // namespace primrec::runtime
