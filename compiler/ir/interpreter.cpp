#include "compiler/ir/interpreter.h"

#include <unordered_map>

#include "compiler/ir/bytecode.h"
#include "runtime/support/stack.h"

namespace primrec::ir {
namespace {

using runtime::Code;
using runtime::Ref;

class Interpreted final : public Code {
 public:
  Interpreted(const Function& function, Linker link)
      : bytecode_(std::in_place, schedule(function, Form::call), link) {}
  // The code may own a long chain of callees.
  ~Interpreted() override {
    with_stack([&] { bytecode_.reset(); });
  }

  Value call(runtime::Context& context, runtime::Arguments arguments) const override {
    Allowance unlimited;
    return with_stack([&] { return bytecode_->call(context, arguments, unlimited); });
  }

 private:
  std::optional<Bytecode> bytecode_;
};

Ref<const Code> load(const Function& function, std::unordered_map<Function, Ref<const Code>>& loaded) {
  if (const auto found = loaded.find(function); found != loaded.end()) return found->second;
  const auto link = [&](const Function& callee) { return load(callee, loaded); };
  Ref<const Code> code = with_stack([&] { return runtime::make<Interpreted>(function, link); });
  return loaded[function] = std::move(code);
}

}  // namespace

Value interpret(runtime::Context& context, const Function& function, runtime::Arguments arguments) {
  std::unordered_map<Function, Ref<const Code>> loaded;
  return load(function, loaded)->call(context, arguments);
}

}  // namespace primrec::ir
