#include "compiler/optimize/pipeline.h"

namespace primrec::optimize {

class Optimizer::State {};

Optimizer::Optimizer(Options) : state_(std::make_unique<State>()) {}
Optimizer::~Optimizer() = default;

ir::Function Optimizer::optimize(const ir::Function& function) { return closed_form(function); }
ir::Function Optimizer::closed_form(const ir::Function& function) { return function; }
void Optimizer::age() {}

}  // namespace primrec::optimize
