#include "runtime/digits/reader.h"

#include <algorithm>

#include "runtime/digits/planes.h"
#include "runtime/digits/stream.h"
#include "runtime/digits/vector.h"

namespace primrec::runtime::digits {
namespace {

// The operands of this many digits of a sum stay in the first-level cache.
constexpr std::uint64_t sum_piece = 1 << 15;

}  // namespace

void DigitFunction::fill(Context& context, const DigitBlock& block, Carry& carry) const {
  if (block.count == 0) return;
  const DigitBlock oriented = negated ? digits::negated(block) : block;
  closure->fill(context, oriented, carry);
  if (!is_signed) drop_signs(oriented);
}

void DigitFunction::fill_in_parallel(Context& context, const DigitBlock& block, Carry& carry) const {
  if (closure->carries()) return fill(context, block, carry);
  for_each_piece(context, block.count, [&](Context& own, std::uint64_t skipped, std::uint64_t count) {
    Carry unused;
    fill(own, slice(block, skipped, count), unused);
  });
}

void Reader::Operand::start(Context& context, const DigitFunction& function, std::uint64_t position) {
  function.fill(context, {position, addition_delay, &plus, &minus}, carry);
  plus >>= padding_for(addition_delay);
  minus >>= padding_for(addition_delay);
}

void Reader::Operand::read(Context& context, const DigitFunction& function, const DigitBlock& block) {
  function.fill(context, block, carry);
  block.plus[words_for(block.count)] = plus;
  block.minus[words_for(block.count)] = minus;
  plus = block.plus[0];
  minus = block.minus[0];
}

void Reader::read(Context& context, const DigitBlock& block) {
  const DigitBlock oriented = source_.negated ? negated(block) : block;
  if (source_.second) {
    read_sum(context, oriented);
  } else {
    source_.first.fill(context, oriented, operands_[0].carry);
  }
}

void Reader::read_sum(Context& context, const DigitBlock& block) {
  if (block.first != resumes_at_) {
    operands_[0].start(context, source_.first, block.first);
    operands_[1].start(context, *source_.second, block.first);
  }
  resumes_at_ = 0;
  const Planes left(context, std::min(block.count, sum_piece));
  const Planes right(context, std::min(block.count, sum_piece));
  for (std::uint64_t done = 0; done < block.count; done += sum_piece) {
    const DigitBlock sum = slice(block, done, sum_piece);
    const DigitBlock a = left.block(sum.first + addition_delay, sum.count, sum.requested);
    const DigitBlock b = right.block(sum.first + addition_delay, sum.count, sum.requested);
    operands_[0].read(context, source_.first, a);
    operands_[1].read(context, *source_.second, b);
    fastest_loops().add(sum, a, b);
  }
  if (block.count % word_bits == 0) resumes_at_ = block.first + block.count;
}

}  // namespace primrec::runtime::digits
