// The states of a linear loop obey the recurrence of its characteristic polynomial c. So the state after n
// steps is the combination of the first few states whose coefficients are those of x^n modulo c (Fiduccia,
// 1985).

#include <algorithm>

#include "compiler/optimize/algebra/normal_form.h"
#include "compiler/optimize/methods/methods.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t highest_order = 16;
constexpr std::size_t most_symbolic_states = 4;
constexpr std::uint64_t largest_linear_step = 400;

using Matrix = std::vector<std::vector<Polynomial>>;

// next = matrix * state + a polynomial in the index, perhaps modulo an invariant.
struct LinearStep {
  Matrix matrix;
  std::size_t index_order = 0;  // the degree of that polynomial, plus 1
  Expr modulus;
};

// With a modulus, each state is reduced, or is a copy of a copy of one that is.
bool ends_reduced(const ir::Loop& loop, std::size_t state) {
  for (std::size_t hops = 0; hops < loop.state.size(); ++hops) {
    if (loop.next[state].is(Op::remainder)) return true;
    const auto source = std::find(loop.state.begin(), loop.state.end(), loop.next[state]);
    if (source == loop.state.end()) return false;
    state = static_cast<std::size_t>(source - loop.state.begin());
  }
  return false;
}

std::optional<LinearStep> linear_step(NormalForm& normal_form, const ir::Loop& loop) {
  const Exprs variables = variables_of(loop);
  const auto varies = [&](const Expr& expr) { return depends_on_any(expr, variables); };
  LinearStep step;
  for (const Expr& next : loop.next) {
    const bool reduces = next.is(Op::remainder) && varies(next);
    if (next.size() > largest_linear_step ||
        (reduces && (varies(next[1]) || (step.modulus && step.modulus != next[1]))))
      return {};
    if (reduces) step.modulus = next[1];
    Polynomial rest = normal_form.polynomial(reduces ? next[0] : next);
    for (const Expr& atom : rest.atoms())
      if (!atom.is(Op::variable) && varies(atom)) return {};
    std::vector<Polynomial>& row = step.matrix.emplace_back();
    for (const Expr& state : loop.state) {
      std::vector<Polynomial> parts = rest.coefficients_in(state);
      if (parts.size() > 2) return {};
      parts.resize(2);
      if (parts[1].denominator() != 1 || varies(normal_form.express(parts[1]))) return {};
      if (parts[1].terms().size() > 4 ||
          (!parts[1].is_constant() && loop.state.size() > most_symbolic_states))
        return {};
      row.push_back(parts[1]);
      rest = parts[0];
    }
    if (!rest.is_zero())
      step.index_order = std::max(step.index_order, rest.coefficients_in(loop.index).size());
  }
  for (std::size_t i = 0; step.modulus && i < loop.state.size(); ++i)
    if (!ends_reduced(loop, i) || (loop.next[i].is(Op::remainder) && loop.next[i][1] != step.modulus))
      return {};
  return step;
}

Matrix multiply(const Matrix& a, const Matrix& b) {
  Matrix product(a.size(), std::vector<Polynomial>(a.size()));
  for (std::size_t i = 0; i < a.size(); ++i)
    for (std::size_t j = 0; j < a.size(); ++j)
      for (std::size_t k = 0; k < a.size(); ++k) product[i][j] = product[i][j] + a[i][k] * b[k][j];
  return product;
}

// By Faddeev and LeVerrier, times (x - 1) for each order of the polynomial in the index. Highest power first.
std::vector<Polynomial> annihilator(const LinearStep& step) {
  const std::size_t size = step.matrix.size();
  std::vector<Polynomial> coefficients{1};
  Matrix power(size, std::vector<Polynomial>(size));
  for (std::int64_t order = 1; order <= static_cast<std::int64_t>(size); ++order) {
    for (std::size_t i = 0; i < size; ++i) power[i][i] = power[i][i] + coefficients.back();
    power = multiply(step.matrix, power);
    Polynomial trace;
    for (std::size_t i = 0; i < size; ++i) trace = trace + power[i][i];
    coefficients.push_back(trace.scaled(Number(-1) / order));
  }
  for (std::size_t factor = 0; factor < step.index_order; ++factor) {
    coefficients.emplace_back();
    for (std::size_t i = coefficients.size() - 1; i > 0; --i)
      coefficients[i] = coefficients[i] - coefficients[i - 1];
  }
  return coefficients;
}

// sum + factor * value, without the operations that change nothing.
Expr accumulate(const Expr& sum, const Expr& factor, const Expr& value) {
  if (factor.is_constant(0)) return sum;
  if (factor.is_constant(-1)) return sum - value;
  const Expr term = factor.is_constant(1) ? value : factor * value;
  return sum.is_constant(0) ? term : sum + term;
}

Expr reduced(const Expr& value, const Expr& modulus) { return modulus ? remainder(value, modulus) : value; }

// x^exponent, lowest power first, where x^order is the sum of feedback[j] * x^j.
Exprs power_of_x(const Expr& exponent, const Exprs& feedback, const Expr& modulus, const ir::Origin& origin) {
  const std::size_t order = feedback.size();
  ir::Loop loop{
      ir::make(Op::bitlength, {exponent}), ir::fresh_variable(Type::nat), {}, {}, {}, {}, 0, origin};
  for (std::size_t i = 0; i < order; ++i) {
    loop.state.push_back(ir::fresh_variable(Type::integer));
    loop.start.push_back(Operand(i == 0));
  }
  Exprs square(2 * order, Operand(0));
  for (std::size_t i = 0; i < order; ++i)
    for (std::size_t j = i; j < order; ++j)
      square[i + j] = accumulate(square[i + j], Operand(i == j ? 1 : 2), loop.state[i] * loop.state[j]);
  const Expr bit = ir::make(Op::bit, {exponent, natural(minus(loop.count, 1) - loop.index)});
  for (std::size_t i = square.size(); i-- > 0;)
    square[i] = select(bit, i > 0 ? square[i - 1] : Operand(0), square[i]);
  for (std::size_t i = square.size(); i-- > order;)
    for (std::size_t j = 0; j < order; ++j)
      square[i - order + j] = accumulate(square[i - order + j], feedback[j], reduced(square[i], modulus));
  for (std::size_t i = 0; i < order; ++i) loop.next.push_back(reduced(square[i], modulus));
  return components_of(ir::close(loop));
}

Exprs take_step(const ir::Loop& loop, const Operand& index, Exprs state) {
  state.insert(state.begin(), index);
  Exprs next;
  for (const Expr& expr : loop.next) next.push_back(replace(expr, variables_of(loop), state));
  return next;
}

}  // namespace

bool is_linear(const ir::Loop& loop) {
  if (stops_early(loop) || loop.state.size() > highest_order) return false;
  NormalForm normal_form;
  const std::optional<LinearStep> step = linear_step(normal_form, loop);
  return step && loop.state.size() + step->index_order <= highest_order;
}

Exprs expand_matrix(const ir::Loop& loop) {
  NormalForm normal_form;
  const std::optional<LinearStep> step = stops_early(loop) ? std::nullopt : linear_step(normal_form, loop);
  if (!step) return components_of(ir::close(loop));
  const std::vector<Polynomial> characteristic = annihilator(*step);
  Exprs feedback;
  for (std::size_t i = characteristic.size() - 1; i > 0; --i)
    feedback.push_back(normal_form.express(-characteristic[i]));

  // With a modulus the jump gives states that are only congruent, and the last real steps reduce them all.
  const auto last_steps = static_cast<std::int64_t>(step->modulus ? loop.state.size() : 0);
  const Expr jump = natural(minus(loop.count, last_steps));
  Exprs state(loop.state.size(), Operand(0));
  Exprs early = loop.start;
  std::int64_t index = 0;
  for (const Expr& coefficient : power_of_x(jump, feedback, step->modulus, loop.origin)) {
    for (std::size_t i = 0; i < state.size(); ++i) state[i] = accumulate(state[i], early[i], coefficient);
    early = take_step(loop, index++, early);
  }
  for (std::int64_t taken = 0; taken < last_steps; ++taken) state = take_step(loop, plus(jump, taken), state);
  return state;
}

}  // namespace primrec::optimize
