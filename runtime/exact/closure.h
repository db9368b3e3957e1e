#pragma once

#include <cstdint>
#include <initializer_list>
#include <vector>

#include "runtime/exact/kernel.h"

namespace primrec::runtime {

// Digits `first` to `first + count - 1` as two planes of ceil(count / 64) words each. The planes are numbers
// in GMP's order: digit `first` is the top bit of the last word, and unused low bits of the first word are 0.
// A function value of 0 sets neither plane, 1 sets `plus`, and anything else `minus`.
struct DigitBlock {
  std::uint64_t first;  // first + count is at most 2^62
  std::uint64_t count;
  std::uint64_t* plus;
  std::uint64_t* minus;
  std::uint64_t requested = 0;  // how many digits are wanted in all, if this block is only a part

  std::uint64_t words() const { return (count + 63) / 64; }
  void clear() const;
  // Records the function's value at `first + offset` in cleared planes.
  void set(std::uint64_t offset, const Value& digit) const;
};

// Where the recursions inside a digit function stopped. It starts empty; passing the same one for each block
// in rising order saves running them from 0 again. It never changes a digit.
using Carry = std::vector<Value>;

// A function of the program, interpreted or native. Its parameters are its own, then its captures.
class Code : public Object {
 public:
  Code() : Object(Kind::code) {}

  virtual Value call(Context& context, Arguments arguments) const = 0;
  // For code with one parameter of its own. By default it calls the function for each digit.
  virtual void fill(Context& context, Arguments captures, const DigitBlock& block, Carry& carry) const;
  // Whether `fill` uses its carry. If so, blocks are best filled in order on one thread.
  virtual bool carries() const { return false; }
};

// Code with the values that it captured. Any number of threads may call it at once.
class Closure final : public Object {
 public:
  Closure(Ref<const Code> code, Arguments captures)
      : Object(Kind::closure), code_(std::move(code)), captures_(captures.begin(), captures.end()) {}

  Value call(Context& context, std::initializer_list<Value> arguments) const;
  void fill(Context& context, const DigitBlock& block, Carry& carry) const {
    code_->fill(context, captures_, block, carry);
  }
  bool carries() const { return code_->carries(); }

 private:
  Ref<const Code> code_;
  std::vector<Value> captures_;
};

// Several results of one kernel.
struct Tuple final : Object {
  explicit Tuple(std::vector<Value> values) : Object(Kind::other), elements(std::move(values)) {}
  std::vector<Value> elements;
};

namespace kernels {
PRIMREC_DECLARE_KERNEL(make_closure);  // (code, captures...)
PRIMREC_DECLARE_KERNEL(run_once);      // (code without parameters): its value, kept in the job's cache
PRIMREC_DECLARE_KERNEL(element);       // (tuple, index)
}  // namespace kernels

}  // namespace primrec::runtime
