#include "test/engine/reference.h"

#include <functional>
#include <optional>
#include <stdexcept>
#include <unordered_map>

#include "runtime/exact/integer.h"

namespace primrec::test {
namespace {

using ir::Op;
using Integer = mpz_class;
using Lazy = std::function<Integer()>;

Integer natural(const Integer& x) { return x < 0 ? 0 : x; }

unsigned long modest(const Integer& x) {
  if (x > 300) throw TooCostly{};
  return natural(x).get_ui();
}

Integer floor_quotient(const Integer& a, const Integer& b) {
  Integer quotient;
  if (b != 0) mpz_fdiv_q(quotient.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  return quotient;
}

Integer power(const Integer& base, const Integer& exponent) {
  Integer result = 1;
  for (unsigned long left = modest(exponent); left > 0; --left) result *= base;
  return result;
}

Integer library(Op op, const std::vector<Integer>& x) {
  const Integer n = natural(x[0]);
  Integer result;
  switch (op) {
    case Op::gcd: return gcd(x[0], x[1]);
    case Op::isqrt: return sqrt(n);
    case Op::iroot:
      if (x[1] > 0) mpz_root(result.get_mpz_t(), n.get_mpz_t(), modest(x[1]));
      return result;
    case Op::ilog:
      for (Integer rest = x[1]; n >= 2 && rest >= n; rest /= n) ++result;
      return result;
    case Op::bitlength: return n == 0 ? 0 : mpz_sizeinbase(n.get_mpz_t(), 2);
    case Op::bit: return x[1] > 100'000 ? 0 : mpz_tstbit(n.get_mpz_t(), natural(x[1]).get_ui());
    case Op::popcount: return mpz_popcount(n.get_mpz_t());
    case Op::factorial: return factorial(Integer(modest(n)));
    case Op::binomial: mpz_bin_ui(result.get_mpz_t(), n.get_mpz_t(), modest(x[1])); return result;
    case Op::isprime: return mpz_probab_prime_p(n.get_mpz_t(), 20) != 0;
    case Op::power_mod: return power(x[0], x[1]) - floor_quotient(power(x[0], x[1]), x[2]) * x[2];
    default: throw std::logic_error("the reference lacks an operation");
  }
}

Integer arithmetic(Op op, const std::vector<Integer>& x) {
  switch (op) {
    case Op::add: return x[0] + x[1];
    case Op::subtract: return x[0] - x[1];
    case Op::multiply: return x[0] * x[1];
    case Op::quotient: return floor_quotient(x[0], x[1]);
    case Op::remainder: return x[0] - floor_quotient(x[0], x[1]) * x[1];
    case Op::power: return power(x[0], x[1]);
    case Op::monus: return natural(x[0] - x[1]);
    case Op::minimum: return std::min(x[0], x[1]);
    case Op::maximum: return std::max(x[0], x[1]);
    case Op::less: return x[0] < x[1];
    case Op::equal: return x[0] == x[1];
    case Op::absolute: return abs(x[0]);
    case Op::sign: return sgn(x[0]);
    default: return library(op, x);
  }
}

class Activation {
 public:
  Activation(std::vector<Lazy> parameters, long& fuel) : parameters_(std::move(parameters)), fuel_(fuel) {}

  Integer value(const ir::Expr& node) {
    if (const auto found = known_.find(node); found != known_.end()) return found->second;
    const Integer result = compute(node);
    if (--fuel_ < 0 || mpz_size(result.get_mpz_t()) > 40) throw TooCostly{};
    return known_[node] = result;
  }

 private:
  Integer compute(const ir::Expr& node) {
    switch (node.op()) {
      case Op::constant: return Integer(runtime::IntegerView(node.value()));
      case Op::parameter: return parameters_[node.index()]();
      case Op::choose: return value(node[value(node[0]) != 0 ? 1 : 2]);
      case Op::component: return fold(node[0])[node.index()];
      case Op::call: return run(node.function(), {}, node.operands()).front();
      case Op::search:
        for (Integer index = 0;; ++index)
          if (run(node.function(), {index}, node.operands()).front() != 0) return index;
      default: break;
    }
    std::vector<Integer> operands;
    for (const ir::Expr& operand : node.operands()) operands.push_back(value(operand));
    return arithmetic(node.op(), operands);
  }

  std::vector<Integer> run(const ir::Function& function, const std::vector<Integer>& own,
                           std::span<const ir::Expr> captures) {
    std::vector<Lazy> parameters;
    for (const Integer& known : own) parameters.emplace_back([&known] { return known; });
    for (const ir::Expr& capture : captures)
      parameters.emplace_back([this, &capture] { return value(capture); });
    Activation inner(std::move(parameters), fuel_);
    std::vector<Integer> results;
    for (const ir::Expr& result : function.results()) results.push_back(inner.value(result));
    return results;
  }

  std::vector<Integer> fold(const ir::Expr& node) {
    const std::size_t width = node.function().results().size();
    std::vector<Integer> row = {0};
    for (std::size_t position = 1; position < width; ++position) row.push_back(value(node[position]));
    bool stopped = false;
    for (Integer index = 0; !stopped && index < value(node[0]); ++index) {
      row[0] = index;
      row = run(node.function(), row, node.operands().subspan(width));
      stopped = row[0] != 0;
    }
    return {row.begin() + 1, row.end()};
  }

  std::vector<Lazy> parameters_;
  long& fuel_;
  std::unordered_map<ir::Expr, Integer> known_;
};

}  // namespace

mpz_class reference_value(const ir::Function& function, const std::vector<mpz_class>& arguments) {
  std::vector<Lazy> parameters;
  for (const Integer& argument : arguments) parameters.emplace_back([&argument] { return argument; });
  long fuel = 5'000;
  return Activation(std::move(parameters), fuel).value(function.result());
}

}  // namespace primrec::test
