#include "test/plain/plain.h"

namespace primrec::plain {
namespace {

using Arguments = std::vector<Natural>;

// Once the fuel is gone every loop ends, and the value means nothing.
struct Evaluator {
  Natural apply(const Term& term, const Arguments& arguments) {
    if (fuel == 0) return 0;
    --fuel;
    switch (term.kind) {
      case Term::Kind::zero: return 0;
      case Term::Kind::successor: return arguments[0] + 1;
      case Term::Kind::projection: return arguments[term.position - 1];
      case Term::Kind::composition: return compose(term, arguments);
      case Term::Kind::recursion: return recurse(term, arguments);
      case Term::Kind::minimisation: break;
    }
    return minimise(term, arguments);
  }

  Natural compose(const Term& term, const Arguments& arguments) {
    Arguments inner;
    for (std::size_t i = 1; i < term.parts.size(); ++i) inner.push_back(apply(term.parts[i], arguments));
    return apply(term.parts[0], inner);
  }

  Natural recurse(const Term& term, const Arguments& arguments) {
    Arguments step(arguments.begin() + 1, arguments.end());
    const Natural base = apply(term.parts[0], step);
    step.insert(step.begin(), {0, base});
    for (; step[0] < arguments[0] && fuel > 0; ++step[0]) step[1] = apply(term.parts[1], step);
    return step[1];
  }

  Natural minimise(const Term& term, Arguments arguments) {
    arguments.insert(arguments.begin(), 0);
    while (apply(term.parts[0], arguments) != 0 && fuel > 0) ++arguments[0];
    return arguments[0];
  }

  std::uint64_t fuel;
};

}  // namespace

std::optional<Natural> evaluate(const Term& term, const Arguments& arguments, std::uint64_t fuel) {
  Evaluator evaluator{fuel + 1};
  const Natural value = evaluator.apply(term, arguments);
  if (evaluator.fuel == 0) return {};
  return value;
}

}  // namespace primrec::plain
