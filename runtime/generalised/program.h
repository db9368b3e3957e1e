#pragma once

#include <cstdint>
#include <optional>

#include "runtime/generalised/approximants.h"
#include "runtime/generalised/wrapper.h"

namespace primrec::runtime::generalised {

// The parts of a `gcn` form.
struct Program {
  Value outputs;  // a closure
  Value counter;  // its turn counter, as in kernels.h; 0 if it holds no search
  Value bound;
  Value jumps;  // a closure
};

// The elements after q(1) of a GCN that is not made of others.
class Source : public Approximants {
 public:
  // Spends a turn on one candidate of a search, or returns false if this is the turn for `next`.
  virtual bool keeps_searching(Context& context) = 0;
};

std::unique_ptr<Source> run_program(const Program& program);
// For a number with digits, or an NGCN.
std::unique_ptr<Source> run_converted(Context& context, const Value& x);

}  // namespace primrec::runtime::generalised
