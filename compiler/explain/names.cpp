#include "compiler/explain/writer.h"
#include "compiler/ir/reach.h"
#include "compiler/optimize/method.h"

namespace primrec::explain {

std::string library_name(const Expr& node) {
  switch (node.op()) {
    case Op::minimum: return "min";
    case Op::maximum: return "max";
    case Op::absolute: return "abs";
    case Op::factorial: return "fact";
    case Op::kernel: break;
    default: return std::string(ir::name_of(node.op()));
  }
  const std::string_view name = node.kernel().name;
  if (name.starts_with("series_")) return "series";
  if (name == "real_compare") return "sign";
  const std::string_view family = name.substr(0, name.find('_')), operation = name.substr(name.find('_') + 1);
  if (operation == "make" || operation == "convert") return std::string(family);
  return std::string(family == "real" || family == "rcn" || family == "gcn" ? operation : name);
}

std::string_view method_text(std::uint64_t method) {
  switch (static_cast<optimize::Method>(method)) {
    case optimize::Method::bisection: return ", by bisection";
    case optimize::Method::cycle: return ", with a jump if its state comes back";
    case optimize::Method::matrix: return ", by a matrix power";
    case optimize::Method::leaps: return ", a phase at a time";
    case optimize::Method::backwards: return ", backwards to the first step that counts";
    case optimize::Method::divisors: return ", trying divisors only up to the square root";
    case optimize::Method::cofactors: return ", trying one index for each power that divides";
    case optimize::Method::plain: break;
  }
  return "";
}

Names::Names(const ir::Function& function)
    : taken_{"sum", "prod", "least", "exists", "forall", "fold", "search"} {
  for (const ir::Function& used : ir::reachable_functions({&function, 1}))
    for (const Expr& node : ir::post_order(used.results()))
      if (node.is(Op::kernel) || node.op() >= Op::gcd || node.is(Op::minimum) || node.is(Op::maximum) ||
          node.is(Op::absolute) || node.is(Op::sign) || node.is(Op::floor))
        taken_.insert(library_name(node));
}

std::string Names::take(const std::string& wanted) {
  std::string name = wanted;
  while (!taken_.insert(name).second) name = wanted + "_" + std::to_string(++last_numbers_[wanted]);
  return name;
}

std::string Names::take_one_of(std::initializer_list<const char*> wanted) {
  for (const char* name : wanted)
    if (!taken_.contains(name)) return take(name);
  return take(*wanted.begin());
}

}  // namespace primrec::explain
