#include "compiler/optimize/pipeline.h"

#include "compiler/ir/cache.h"
#include "compiler/ir/verify.h"
#include "compiler/optimize/passes/passes.h"
#include "runtime/support/stack.h"

namespace primrec::optimize {

using ir::Function;

class Optimizer::State {
 public:
  explicit State(Options options) : options_(options) {}

  Function closed_form(const Function& function) {
    return options_.enabled ? planned(solved(function)) : function;
  }

  Function optimize(const Function& function) {
    return options_.enabled ? expanded(planned(solved(function)), Use::value) : bounded(function);
  }

  void age() {
    for (Results* results : {&solved_, &planned_, &for_values_, &for_digits_, &bounded_}) results->age();
    budget_ = {};
  }

 private:
  using Results = ir::Cache<Function>;

  Function solved(const Function& function) {
    const Function result = run(solved_, function, [&] {
      return solve(function, [&](const Function& callee) { return solved(callee); }, budget_);
    });
    if (!solved_.find(result)) solved_.insert(result, result);
    return result;
  }

  Function planned(const Function& function) {
    return run(planned_, function,
               [&] { return plan(function, [&](const Function& callee) { return planned(callee); }); });
  }

  Function expanded(const Function& function, Use use) {
    return run(use == Use::digits ? for_digits_ : for_values_, function, [&] {
      return expand(function, use,
                    [&](const Function& callee, Use its_use) { return expanded(callee, its_use); });
    });
  }

  Function bounded(const Function& function) {
    return run(bounded_, function, [&] {
      return bound_series(
          function, [&](const Function& callee) { return bounded(callee); },
          [&](const Function& term) { return planned(solved(term)); });
    });
  }

  Function run(Results& results, const Function& function, FunctionRef<Function()> pass) {
    if (const Function* known = results.find(function)) return *known;
    const Function result = with_stack(pass);
    if (options_.verify) ir::verify(result);
    return results.insert(function, result);
  }

  Options options_;
  Budget budget_;
  Results solved_;
  Results planned_;
  Results for_values_;
  Results for_digits_;
  Results bounded_;
};

Optimizer::Optimizer(Options options) : state_(std::make_unique<State>(options)) {}
Optimizer::~Optimizer() = default;

Function Optimizer::optimize(const Function& function) { return state_->optimize(function); }
Function Optimizer::closed_form(const Function& function) { return state_->closed_form(function); }
void Optimizer::age() { state_->age(); }

}  // namespace primrec::optimize
