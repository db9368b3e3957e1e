#include "compiler/codegen/listing.h"

#include <llvm/Support/raw_ostream.h>

#include "compiler/codegen/digit_functions.h"
#include "compiler/codegen/generator.h"
#include "compiler/codegen/target.h"

namespace primrec::codegen {
namespace {

std::unique_ptr<llvm::Module> optimized_module(const Target& target, llvm::LLVMContext& context,
                                               const ir::Function& function) {
  auto module = target.new_module(context);
  Generator generator(*module, target.has_wide_vectors());
  const auto show = [&](const ir::Function& shown, ir::Form form) {
    generator.general(shown, form)->setLinkage(llvm::GlobalValue::ExternalLinkage);
    generator.finish();
  };
  const auto digits = digit_functions({&function, 1});
  show(function, ir::Form::call);
  for (std::size_t position = 0; position < generator.constants().size(); ++position) {
    const Constant constant = generator.constants()[position];
    if (const auto* used = std::get_if<ir::Function>(&constant))
      show(*used, digits.contains(*used) ? ir::Form::digits : ir::Form::call);
  }
  target.optimize(*module);
  return module;
}

}  // namespace

std::string llvm_listing(const ir::Function& function) {
  const Target target(Target::Cpu::native);
  llvm::LLVMContext context;
  std::string text;
  llvm::raw_string_ostream(text) << *optimized_module(target, context, function);
  return text;
}

std::string assembly_listing(const ir::Function& function) {
  const Target target(Target::Cpu::native);
  llvm::LLVMContext context;
  return target.assembly(*optimized_module(target, context, function));
}

}  // namespace primrec::codegen
