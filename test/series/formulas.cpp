#include "test/series/formulas.h"

#include <array>

#include "runtime/exact/library.h"
#include "runtime/series/recurrence.h"

namespace primrec::runtime::series::testing {
namespace {

class PlainCode final : public Code {
 public:
  explicit PlainCode(Value formula) : formula_(std::move(formula)) {}
  Value call(Context& context, Arguments arguments) const override {
    return evaluate_plainly(context, formula_, arguments[0]);
  }

 private:
  Value formula_;
};

class TupleCode final : public Code {
 public:
  explicit TupleCode(std::vector<Value> formulas) : formulas_(std::move(formulas)) {}
  Value call(Context& context, Arguments arguments) const override {
    std::vector<Value> elements = formulas_;
    for (Value& element : elements) element = evaluate_plainly(context, element, arguments[0]);
    return Value(make<Tuple>(std::move(elements)));
  }

 private:
  std::vector<Value> formulas_;
};

Value plain_recurrence(Context& context, const Value& count, Arguments operands) {
  std::vector<Value> state = elements_of_call(context, operands[2].as<Closure>(), 0);
  for (std::int64_t i = 0; i < count.small(); ++i) {
    const std::vector<Value> rows = elements_of_call(context, operands[1].as<Closure>(), i);
    std::vector<Value> next(state.size());
    for (std::size_t row = 0; row < state.size(); ++row)
      for (std::size_t column = 0; column < state.size(); ++column)
        next[row] = add(context, next[row],
                        multiply(context, rows[row * (state.size() + 1) + column], state[column]));
    state = std::move(next);
  }
  return state[operands[4].small()];
}

Value plain_product(Context& context, const Value& count, FunctionRef<Value(std::int64_t)> factor) {
  Value product = 1;
  for (std::int64_t i = 0; i < count.small(); ++i) product = multiply(context, product, factor(i));
  return product;
}

}  // namespace

Value node(Operation operation, std::initializer_list<Value> operands) {
  return Value(make<Formula>(operation, Arguments(operands.begin(), operands.size())));
}

Value index() { return node(Operation::index); }

std::string describe(Context& context, const Value& formula) {
  if (formula.is_exact()) return to_text(context, formula);
  if (formula.is(Object::Kind::closure)) return "closure";
  std::string text = "op" + std::to_string(static_cast<int>(formula.as<Formula>().operation)) + "(";
  for (const Value& operand : formula.as<Formula>().operands) text += describe(context, operand) + " ";
  return text + ")";
}

Value evaluate_plainly(Context& context, const Value& formula, const Value& index) {
  if (formula.is_exact()) return formula;
  const std::vector<Value>& operands = formula.as<Formula>().operands;
  const auto x = [&](std::size_t position) { return evaluate_plainly(context, operands[position], index); };
  const auto order = [&] { return compare(context, x(0), x(1)); };
  switch (formula.as<Formula>().operation) {
    case Operation::index: return index;
    case Operation::invariant: return operands[0].as<Closure>().call(context, {index});
    case Operation::integer: return x(0);
    case Operation::rising:
      return plain_product(context, x(2),
                           [&](std::int64_t i) { return add(context, x(0), multiply(context, x(1), i)); });
    case Operation::product:
      return plain_product(context, x(1),
                           [&](std::int64_t i) { return evaluate_plainly(context, operands[0], i); });
    case Operation::choose: return x(x(0).is_zero() ? 2 : 1);
    case Operation::add: return add(context, x(0), x(1));
    case Operation::subtract: return subtract(context, x(0), x(1));
    case Operation::multiply: return multiply(context, x(0), x(1));
    case Operation::divide: return divide(context, x(0), x(1));
    case Operation::quotient: return quotient(context, x(0), x(1));
    case Operation::remainder: return remainder(context, x(0), x(1));
    case Operation::power: return power(context, x(0), x(1));
    case Operation::monus: return order() < 0 ? 0 : subtract(context, x(0), x(1));
    case Operation::minimum: return x(order() < 0 ? 0 : 1);
    case Operation::maximum: return x(order() < 0 ? 1 : 0);
    case Operation::less: return order() < 0;
    case Operation::equal: return order() == 0;
    case Operation::absolute: return absolute(context, x(0));
    case Operation::sign: return sign(x(0));
    case Operation::factorial: return factorial(context, x(0));
    case Operation::binomial: return binomial(context, x(0), x(1));
    case Operation::rounded_product: {
      Value state = x(2);
      for (std::int64_t i = 0; i < x(1).small(); ++i)
        state = floor(context, multiply(context, state, evaluate_plainly(context, operands[0], i)));
      return state;
    }
    case Operation::recurrence: return plain_recurrence(context, x(0), operands);
    case Operation::unknown: break;
  }
  throw std::logic_error("an unknown formula has no value");
}

Ref<const Closure> closure_for(const Value& formula) {
  return make<Closure>(make<PlainCode>(formula), Arguments());
}

Sum sum_of(const Value& formula, const Value& first) { return {first, closure_for(formula), formula}; }

Value RandomTerms::line() {
  return node(Operation::add, {node(Operation::multiply, {between(-2, 3), index()}), between(-6, 12)});
}

Value RandomTerms::count() {
  return between(0, 3) == 0
             ? line()
             : node(Operation::add, {node(Operation::multiply, {between(1, 3), index()}), between(0, 2)});
}

Value RandomTerms::integer(int depth) {
  constexpr std::array binary = {
      Operation::add,     Operation::subtract, Operation::multiply, Operation::multiply, Operation::monus,
      Operation::minimum, Operation::maximum,  Operation::less,     Operation::equal,    Operation::quotient};
  if (depth == 0) return line();
  switch (between(0, 5)) {
    case 0:
      return node(between(0, 1) ? Operation::quotient : Operation::remainder,
                  {integer(depth - 1), between(-3, 4)});
    case 1: return node(between(0, 1) ? Operation::absolute : Operation::sign, {integer(depth - 1)});
    default:
      return node(binary[between(0, binary.size() - 1)],
                  {integer(depth - 1), integer(between(0, depth - 1))});
  }
}

Value RandomTerms::factor() {
  const auto counting = [&] {
    if (between(0, 3) == 0) return node(Operation::rising, {count(), between(-1, 1), count()});
    return between(0, 1) ? node(Operation::factorial, {count()})
                         : node(Operation::binomial, {count(), count()});
  };
  switch (between(0, 10)) {
    case 0: return node(Operation::power, {fraction(), count()});
    case 8: {
      const Value exponential =
          node(Operation::power, {between(-3, 5), node(Operation::absolute, {count()})});
      return node(Operation::quotient, {node(Operation::add, {exponential, integer(0)}), between(2, 4)});
    }
    case 1: return node(Operation::power, {-1, integer(1)});
    case 2: return node(Operation::power, {integer(1), between(-2, 3)});
    case 3: return node(Operation::rising, {between(0, 1) ? line() : fraction(), between(-2, 2), count()});
    case 4: return node(Operation::product, {integer(between(1, 2)), count()});
    case 5: return node(Operation::quotient, {counting(), between(0, 1) ? counting() : count()});
    case 6: {
      const Value whole = integer(2);
      return node(Operation::integer, {whole, Value(closure_for(whole))});
    }
    case 7: return integer(2);
    default: return counting();
  }
}

Value RandomTerms::recurrence() {
  const int states = between(1, 3);
  std::vector<Value> rows, starts;
  for (int row = 0; row < states; ++row) {
    for (int column = 0; column < states; ++column) rows.push_back(between(0, 2) == 0 ? line() : fraction());
    rows.emplace_back();
    starts.push_back(fraction());
  }
  const auto tuple = [](std::vector<Value> formulas) {
    return Value(make<Closure>(make<TupleCode>(std::move(formulas)), Arguments()));
  };
  return node(Operation::recurrence, {count(), tuple(rows), tuple(starts), states, between(0, states - 1)});
}

Value RandomTerms::term(int depth) {
  if (depth == 0) return factor();
  const Value left = term(depth - 1), right = term(between(0, depth - 1));
  switch (between(0, 6)) {
    case 0: return node(Operation::add, {left, right});
    case 1: return node(Operation::choose, {integer(1), left, right});
    case 2:
    case 3: return node(Operation::divide, {left, right});
    default: return node(Operation::multiply, {left, right});
  }
}

}  // namespace primrec::runtime::series::testing
