#include "runtime/library/constants.h"

#include <algorithm>
#include <mutex>

#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/library/image.h"
#include "runtime/support/stack.h"

namespace primrec::runtime::library {
namespace {

class CompiledCode final : public Code {
 public:
  explicit CompiledCode(const Recipe& recipe) : recipe_(recipe) {}

  Value call(Context& context, Arguments arguments) const override {
    Value result;
    with_room([&] { result = call_native(context, recipe_.call, arguments); });
    return result;
  }
  void fill(Context& context, Arguments captures, const DigitBlock& block, Carry& carry) const override {
    if (!recipe_.fill) return Code::fill(context, captures, block, carry);
    with_room([&] { fill_native(context, recipe_.fill, recipe_.carried, captures, block, carry); });
  }
  bool carries() const override { return recipe_.carried != 0; }

 private:
  void with_room(FunctionRef<void()> run) const {
    recipe_.call_depth > shallow_call_depth ? on_new_stack(run) : with_stack(run);
  }

  const Recipe& recipe_;
};

Value integer_from(Context& context, const std::string& hexadecimal) {
  IntegerResult result(context);
  mpz_set_str(result, hexadecimal.c_str(), 16);
  return result.finish();
}

Value number_from(Context& context, std::string_view text) {
  const std::size_t slash = text.find('/');
  Value top = integer_from(context, std::string(text.substr(0, slash)));
  if (slash == std::string_view::npos) return top;
  auto fraction = make<Fraction>();
  fraction->numerator = std::move(top);
  fraction->denominator = integer_from(context, std::string(text.substr(slash + 1)));
  fraction->lowest = true;
  fraction->reduced_bits = bit_count(fraction->numerator) + bit_count(fraction->denominator);
  return Value(std::move(fraction));
}

void make_constants() {
  Job job({.max_memory = unlimited});
  Context context(job);
  for (std::uint64_t position = 0; position < primrec_constant_count; ++position) {
    const Recipe& recipe = primrec_recipes[position];
    primrec_constants[position] = recipe.original != position ? primrec_constants[recipe.original]
                                  : recipe.number             ? number_from(context, recipe.number)
                                                              : Value(make<CompiledCode>(recipe));
  }
}

constinit std::mutex mutex;
constinit std::uint64_t users = 0;

}  // namespace

ConstantsInUse::ConstantsInUse() {
  const std::lock_guard lock(mutex);
  if (users == 0) make_constants();
  ++users;
}

ConstantsInUse::~ConstantsInUse() {
  const std::lock_guard lock(mutex);
  if (--users == 0) std::fill_n(primrec_constants, primrec_constant_count, Value());
}

}  // namespace primrec::runtime::library
