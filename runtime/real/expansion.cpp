#include "runtime/real/expansion.h"

#include <algorithm>

#include "runtime/digits/planes.h"
#include "runtime/digits/stream.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/real/digit_leaf.h"
#include "runtime/real/normalise.h"
#include "runtime/real/refine.h"
#include "runtime/real/sequence_leaf.h"

namespace primrec::runtime {
namespace {

using namespace real;

constexpr std::uint64_t position_limit = (std::uint64_t{1} << 62) - digits::addition_delay;
// The digit that joins the fixed digits of a limit to the normalised ones.
constexpr std::uint64_t joint = SequenceLeaf::fixed_digits + 1;
// Each block of a rational's digits costs a modular power, which past this size is more than one division.
constexpr std::uint64_t short_rational_bits = 4096;

SequenceLeaf* promised_limit(const Value& x) {
  SequenceLeaf* leaf = leaf_of<SequenceLeaf>(x);
  return leaf && leaf->promised() ? leaf : nullptr;
}

// r(n), for a number that is not local: its n-th partial sum times 2^n.
Value numerator_at(Context& context, const Value& x, std::uint64_t position) {
  const auto [number, negated] = without_negation(x);
  SequenceLeaf* limit = promised_limit(number);
  if (!limit || position > joint) return normalised_numerator(context, x, position);

  Value result = limit->fixed_numerator(context, std::min(position, joint - 1));
  if (position == joint) {
    // The last fixed sum may be 3/4 of a unit out, which can ask for a step of 2. A step of 1 is then enough.
    const Value doubled = multiply(context, result, 2);
    const Value step = subtract(context, normalised_numerator(context, number, joint), doubled);
    if (compare(context, absolute(context, step), 2) > 0) limit->refuse_fixed_digits(context);
    result = add(context, doubled, sign(step));
  }
  return negated ? negate(context, result) : result;
}

// The last position whose digit does not come from the normaliser alone.
std::uint64_t special_digits(const Value& x) {
  return promised_limit(without_negation(x).number) ? joint + 1 : 0;
}

void fill_global(Context& context, const Value& x, const DigitBlock& block) {
  const std::uint64_t last = block.first + block.count - 1;
  const std::uint64_t special = special_digits(x);
  if (last > special) {
    fill_normalised(context, x, block);
  } else {
    std::fill_n(block.plus, digits::words_for(block.count), 0);
    std::fill_n(block.minus, digits::words_for(block.count), 0);
  }
  if (block.first > special) return;
  Value before = numerator_at(context, x, block.first - 1);
  for (std::uint64_t position = block.first; position <= std::min(last, special); ++position) {
    Value current = numerator_at(context, x, position);
    digits::set_digit(block, position, sign(subtract(context, current, multiply(context, before, 2))));
    before = std::move(current);
  }
}

// Hands `use` a source of the digits of x, for those positions.
void with_source(Context& context, const Value& x, std::uint64_t first, std::uint64_t count,
                 FunctionRef<void(const digits::DigitSource&)> use) {
  check_positions(first, count);
  if (count == 0) return;
  if (const std::optional<LocalNumber> local = as_local(x)) {
    const bool in_order = local->digits.carries();
    digits::Reader reader(local->digits);
    const auto read = [&](Context& own, const DigitBlock& block) {
      if (in_order) return reader.read(own, block);
      digits::Reader(local->digits).read(own, block);
    };
    return use({read, in_order});
  }
  const bool long_rational =
      x.is_exact() && first <= count && bit_count(denominator(x)) > short_rational_bits;
  const Value number = long_rational ? make_node(context, Operation::add, x, 0) : x;
  if (first + count - 1 > special_digits(x)) prepare_digits(context, number, first + count - 1);
  use({[&](Context& own, const DigitBlock& block) { fill_global(own, number, block); }, false});
}

// Makes one evaluation serve the next positions too, when they are asked for one after another.
void prepare_ahead(Context& context, const Value& x, std::uint64_t position) {
  const Node* node = node_of(x);
  if (!node || position <= joint + 1 || position >= largest_precision) return;
  const Ref<const Enclosure> known = node->remembered();
  const std::int64_t served = known ? known->ball.view().accuracy() - digit_guard : 0;
  if (static_cast<std::int64_t>(position) <= served) return;
  prepare_digits(context, x,
                 std::max(position, static_cast<std::uint64_t>(std::max<std::int64_t>(2 * served, 0))));
}

}  // namespace

void check_positions(std::uint64_t first, std::uint64_t count) {
  if (first == 0) throw Error(Failure::program, "digits are numbered from 1");
  if (first > position_limit || count > position_limit - first) {
    throw Error(Failure::memory, "the position of a digit is too large: it must be below 2^62");
  }
}

Value integer_part(Context& context, const Value& x) {
  const std::optional<LocalNumber> local = as_local(x);
  return local ? local->integer_part(context) : numerator_at(context, x, 0);
}

Value partial_sum(Context& context, const Value& x, std::uint64_t count) {
  check_positions(1, count);
  Value scaled;
  if (as_local(x)) {
    const digits::Planes planes(context, count);
    const DigitBlock block = planes.block(1, count);
    fill_digits(context, x, block);
    IntegerResult sum(context);
    mpz_set(sum, IntegerView(integer_part(context, x)));
    digits::append_digits(context, sum, block);
    mpz_tdiv_q_2exp(sum, sum, digits::padding_for(count));
    scaled = sum.finish();
  } else {
    prepare_ahead(context, x, count);
    scaled = numerator_at(context, x, count);
  }
  return divide(context, scaled, power(context, 2, Value::from_unsigned(count)));
}

int digit_at(Context& context, const Value& x, std::uint64_t position) {
  check_positions(position, 1);
  if (const std::optional<LocalNumber> local = as_local(x)) return local->digit(context, position);
  std::uint64_t plus = 0;
  std::uint64_t minus = 0;
  const DigitBlock block = {position, 1, &plus, &minus};
  prepare_ahead(context, x, position);
  fill_global(context, x, block);
  return digits::digit(block, position);
}

void fill_digits(Context& context, const Value& x, const DigitBlock& block) {
  with_source(context, x, block.first, block.count, [&](const digits::DigitSource& source) {
    if (source.in_order) return source.fill(context, block);
    digits::for_each_piece(context, block.count,
                           [&](Context& own, std::uint64_t skipped, std::uint64_t count) {
                             source.fill(own, digits::slice(block, skipped, count));
                           });
  });
}

void fill_digits(Context& context, const Value& x, std::uint64_t first, std::span<std::int8_t> digits) {
  with_source(context, x, first, digits.size(), [&](const digits::DigitSource& source) {
    digits::spell(context, source, first, digits.size(), digits::as_numbers,
                  reinterpret_cast<char*>(digits.data()));
  });
}

void write_digits(Context& context, const Value& x, std::uint64_t first, std::uint64_t count, TextSink sink,
                  char plus) {
  with_source(context, x, first, count, [&](const digits::DigitSource& source) {
    digits::stream(context, source, first, count, {'0', plus, '-'}, sink);
  });
}

}  // namespace primrec::runtime
