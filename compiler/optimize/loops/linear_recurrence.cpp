#include <algorithm>

#include "compiler/optimize/loops/trajectory.h"
#include "compiler/optimize/loops/trend.h"

namespace primrec::optimize {
namespace {

// polynomial(k) * ratio^k, where `power` spells ratio^k.
struct Geometric {
  Polynomial ratio;
  Monomial power;
  Polynomial polynomial;
};

struct Fraction {
  Expr numerator;
  Polynomial denominator;
};

std::optional<std::vector<Geometric>> geometric_parts(Simplifier& simplifier, const Polynomial& sum,
                                                      const Expr& k) {
  std::vector<Geometric> parts;
  for (const auto& [atoms, factor] : collect_varying(sum, k)) {
    Geometric part{1, {}, factor};
    for (const Expr& atom : atoms) {
      if (atom == k) {
        part.polynomial = part.polynomial * Polynomial::of_atom(k);
        continue;
      }
      if (!atom.is(Op::power) || atom[1] != k || ir::depends_on(atom[0], k) || part.ratio.terms().size() > 8)
        return {};
      part.ratio = part.ratio * simplifier.polynomial(atom[0]);
      part.power.push_back(atom);
    }
    const auto same = std::find_if(parts.begin(), parts.end(),
                                   [&](const Geometric& other) { return other.power == part.power; });
    if (same == parts.end()) {
      parts.push_back(std::move(part));
    } else {
      same->polynomial = same->polynomial + part.polynomial;
    }
  }
  return parts;
}

// p, then p(k + 1) - p(k), and so on while they are not 0.
std::vector<Polynomial> differences(Polynomial polynomial, const Expr& k) {
  std::vector<Polynomial> result;
  while (!polynomial.is_zero()) {
    result.push_back(polynomial);
    polynomial = polynomial.with(k, Polynomial::of_atom(k) + 1) - polynomial;
  }
  return result;
}

// Newton's formula: the sum of p(j) for j < k is the sum of Δ^d p(0) * binomial(k, d + 1).
Polynomial partial_sum(const Polynomial& polynomial, const Expr& k) {
  Polynomial sum;
  Polynomial binomial = 1;
  std::int64_t order = 0;
  for (const Polynomial& difference : differences(polynomial, k)) {
    binomial = (binomial * (Polynomial::of_atom(k) - order)).scaled(Number(1) / (order + 1));
    sum = sum + difference.with(k, 0) * binomial;
    ++order;
  }
  return sum;
}

// The sum of a^(k-1-j) * p(j) * r^j for j < k. For r = a it is a^(k-1) times a partial sum. Otherwise it is
// q(k) r^k - q(0) a^k, where (r - a + rΔ) q = p, which the geometric series in Δ inverts.
std::optional<Fraction> response(Inquiry& inquiry, const Geometric& part, const Polynomial& a,
                                 const Expr& k) {
  Simplifier& simplifier = inquiry.simplifier;
  const Expr factor = simplifier.express(a);
  const Expr growth = natural_power(factor, k);
  const Polynomial gap = part.ratio - a;
  const std::optional<bool> resonant = inquiry.ask(equal(simplifier.express(gap), 0));
  if (!resonant) return {};
  if (*resonant) {
    if (inquiry.ask(equal(factor, 0)).value_or(true)) return {};
    return Fraction{growth * simplifier.express(partial_sum(part.polynomial, k)), a};
  }
  const std::vector<Polynomial> steps = differences(part.polynomial, k);
  if (steps.size() > 4 && !(gap.is_constant() && a.is_constant())) return {};
  Polynomial scaled;
  for (std::size_t order = 0; order < steps.size(); ++order)
    scaled = scaled * gap + raised(-part.ratio, order) * steps[order];
  return Fraction{
      simplifier.express(scaled * Polynomial(part.power, 1)) - simplifier.express(scaled.with(k, 0)) * growth,
      raised(gap, steps.size())};
}

}  // namespace

Expr solve_linear_recurrence(Inquiry& inquiry, const Expr& step, const Expr& start, const Polynomial& factor,
                             const Polynomial& addend) {
  Simplifier& simplifier = inquiry.simplifier;
  // With integer coefficients every part is an integer on its own, and only the last division needs their
  // sum.
  const Number scale = addend.denominator();
  const std::optional<std::vector<Geometric>> parts = geometric_parts(simplifier, addend.scaled(scale), step);
  if (!parts || factor.terms().size() > 8) return {};
  Expr sum = Operand(0);
  for (const Geometric& part : *parts) {
    const std::optional<Fraction> fraction = response(inquiry, part, factor, step);
    if (!fraction) return {};
    sum = sum + quotient(fraction->numerator, simplifier.express(fraction->denominator));
  }
  return simplifier.simplify(start * natural_power(simplifier.express(factor), step) + quotient(sum, scale));
}

}  // namespace primrec::optimize
