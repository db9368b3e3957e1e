#include "compiler/ir/bytecode.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

#include "runtime/exact/overwrite.h"

namespace primrec::ir {
namespace {

using runtime::Context;
using runtime::Word;

std::int64_t signed_word(const Value& value) { return static_cast<std::int64_t>(value.word()); }

// Storage for values that the caller constructs and destroys, off the heap when there are few.
template <std::size_t inline_count>
class Storage {
 public:
  explicit Storage(std::size_t count) : heap_(count > inline_count ? new Word[count] : nullptr) {}
  Value* values() { return reinterpret_cast<Value*>(heap_ ? heap_.get() : inline_); }

 private:
  Word inline_[inline_count];
  std::unique_ptr<Word[]> heap_;
};

}  // namespace

class Bytecode::Frame {
 public:
  Frame(const Bytecode& code, runtime::Arguments arguments)
      : storage_(code.initial_.size()), slots_(storage_.values(), code.initial_.size()) {
    std::ranges::uninitialized_copy(code.initial_, slots_);
    std::ranges::copy(arguments, slots_.begin());
  }
  Frame(const Frame&) = delete;
  ~Frame() { std::ranges::destroy(slots_); }

  Value* slots() { return slots_.data(); }
  Value& operator[](Slot slot) { return slots_[slot]; }

 private:
  Storage<48> storage_;
  std::span<Value> slots_;
};

Value Bytecode::call(Context& context, runtime::Arguments arguments, Allowance& allowance) const {
  if (polls_) context.poll();
  allowance.left -= typical_length();
  Frame frame(*this, arguments);
  run(context, frame.slots(), 0, allowance);
  return std::move(frame[result_]);
}

void Bytecode::fill(Context& context, runtime::Arguments captures, const runtime::DigitBlock& block,
                    runtime::Carry& carry, Allowance& allowance) const {
  block.clear();
  if (block.count == 0) return;
  Frame frame(*this, captures);
  carry.resize(carried_.size());
  for (std::size_t position = 0; position < carry.size(); ++position)
    frame[carried_[position]] = carry[position];
  run(context, frame.slots(), 0, allowance);
  for (std::uint64_t offset = 0; offset < block.count; ++offset) {
    context.step();
    if ((allowance.left -= typical_length()) < 0) allowance.exhausted();
    frame[digit_index_] = Value::from_unsigned(block.first + offset);
    run(context, frame.slots(), digit_start_, allowance);
    block.set(offset, frame[result_]);
  }
  for (std::size_t position = 0; position < carry.size(); ++position)
    carry[position] = frame[carried_[position]];
}

// The arguments are borrowed from the frame: they are put side by side without being retained or released.
Value Bytecode::apply(Context& context, const Step& step, const Value* slots) const {
  const bool is_listed = step.opcode == Opcode::kernel || step.opcode == Opcode::call;
  const std::array pair = {step.a, step.b};
  const std::span<const Slot> list =
      is_listed ? std::span(operands_).subspan(step.a, step.b) : std::span<const Slot>(pair);
  Storage<8> storage(list.size());
  Value* values = storage.values();
  for (std::size_t position = 0; position < list.size(); ++position)
    new (values + position) Value(Value::adopt(slots[list[position]].word()));
  if (step.kernel) return step.kernel->run(context, {values, list.size()});
  return values[0].as<runtime::Code>().call(context, {values + 1, list.size() - 1});
}

void Bytecode::run(Context& context, Value* slots, std::uint32_t start, Allowance& allowance) const {
  const Step* const steps = steps_.data();
  for (const Step* next = steps + start;;) {
    const Step& step = *next++;
    // Words are twice their integers, which sums, remainders and comparisons do not mind.
    const auto on_words = [&](auto operation) {
      const std::int64_t a = signed_word(slots[step.a]), b = signed_word(slots[step.b]);
      std::int64_t result = 0;
      if (((a | b) & 1) != 0 || !operation(a, b, result)) return false;
      slots[step.target] = Value::adopt(static_cast<Word>(result));
      return true;
    };
    using Int = std::int64_t;
    bool done = true;
    switch (step.opcode) {
      case Opcode::add:
        done = on_words([](Int a, Int b, Int& sum) { return !__builtin_add_overflow(a, b, &sum); });
        break;
      case Opcode::subtract:
        done = on_words([](Int a, Int b, Int& rest) { return !__builtin_sub_overflow(a, b, &rest); });
        break;
      case Opcode::multiply:
        done =
            on_words([](Int a, Int b, Int& product) { return !__builtin_mul_overflow(a >> 1, b, &product); });
        break;
      case Opcode::quotient:
        done =
            on_words([](Int a, Int b, Int& times) { return a >= 0 && b > 0 && (times = a / b * 2, true); });
        break;
      case Opcode::remainder:
        done = on_words([](Int a, Int b, Int& rest) { return a >= 0 && b > 0 && (rest = a % b, true); });
        break;
      case Opcode::monus:
        done =
            on_words([](Int a, Int b, Int& rest) { return a <= b || !__builtin_sub_overflow(a, b, &rest); });
        break;
      case Opcode::less:
        done = on_words([](Int a, Int b, Int& truth) { return truth = a < b ? 2 : 0, true; });
        break;
      case Opcode::equal:
        done = on_words([](Int a, Int b, Int& truth) { return truth = a == b ? 2 : 0, true; });
        break;
      case Opcode::kernel:
      case Opcode::call: done = false; break;
      case Opcode::copy: slots[step.target] = slots[step.a]; break;
      case Opcode::swap: std::swap(slots[step.target], slots[step.a]); break;
      case Opcode::jump: next = steps + step.target; break;
      case Opcode::jump_if_zero:
        if (slots[step.a].is_zero()) next = steps + step.target;
        break;
      case Opcode::iterate:
      case Opcode::iterate_for_ever: {
        context.step();
        // A loop that stops early jumps forwards.
        if ((allowance.left -= std::abs(next - (steps + step.target))) < 0) allowance.exhausted();
        const Value &index = slots[step.a] = Value::adopt(slots[step.a].word() + 2), &count = slots[step.b];
        // No loop runs 2^62 times, so a count that is not small is never reached.
        if (step.opcode != Opcode::iterate || !count.is_small() || index.small() < count.small())
          next = steps + step.target;
        break;
      }
      case Opcode::enter:
        if (slots[step.a].is_zero()) slots[step.a] = std::exchange(next, steps + step.target) - steps;
        break;
      case Opcode::leave: next = steps + slots[step.a].small(); break;
      case Opcode::finish: return;
    }
    if (!done) runtime::overwrite(context, slots[step.target], apply(context, step, slots));
  }
}

}  // namespace primrec::ir
