#pragma once

#include "compiler/optimize/simplify/simplifier.h"

namespace primrec::optimize {

// Lets a rule ask about conditions that the facts may not settle. The rule then gives up, and its caller
// tries it again in both cases of the doubt.
struct Inquiry {
  std::optional<bool> ask(const Expr& condition) {
    if (doubt) return {};
    const std::optional<bool> answer = simplifier.decide(condition);
    if (answer) return answer;
    const Expr simplified = simplifier.simplify(condition);
    if (simplified.is(Op::constant)) return !simplified.is_constant(0);
    doubt = simplified;
    return {};
  }
  bool confirms(const Expr& condition) { return ask(condition).value_or(false); }

  Simplifier& simplifier;
  Expr doubt = {};
};

}  // namespace primrec::optimize
