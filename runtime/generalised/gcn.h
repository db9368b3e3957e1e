#pragma once

#include <array>

#include "runtime/generalised/program.h"

namespace primrec::runtime::generalised {

// A generalised computed number: a program in its wrapper, a converted number, or arithmetic on those.
//
// With the bounds of docs/paper.md, the wrapper of a negation, a sum or a product never censors an output, so
// none is run.
class Gcn final : public Object {
 public:
  enum class Form : std::uint8_t { program, converted, negation, sum, product };

  Gcn(Context& context, Program program);
  // The operands are GCNs, except that of `converted`.
  Gcn(Context& context, Form form, Value first, Value second = {});
  ~Gcn() override;

  Form form() const { return form_; }
  const Program& program() const { return program_; }
  const Value& operand(std::size_t index) const { return operands_[index]; }

  std::unique_ptr<Approximants> approximants() const;

 private:
  Form form_;
  Program program_;
  std::array<Value, 2> operands_;
  Charge charge_;
};

// Of a number of any class but RCN.
Value as_gcn(Context& context, const Value& x);

}  // namespace primrec::runtime::generalised
