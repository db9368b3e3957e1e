#pragma once

#include <memory>

#include "compiler/ir/bytecode.h"
#include "runtime/exact/native.h"

namespace primrec::codegen {

// Machine code in this process, with the constants that it uses. Both go when this does.
class NativeUnit {
 public:
  NativeUnit() = default;
  NativeUnit(const NativeUnit&) = delete;
  virtual ~NativeUnit() = default;

  // The one for the form that was compiled is set.
  runtime::CallEntry call = nullptr;
  runtime::FillEntry fill = nullptr;
};

// Compiles the function and all that it calls, for this processor. `link` gives the code of its closures,
// globals and tabulated helpers. Any thread may call it. Hopeful code may fail with runtime::Declined.
std::unique_ptr<NativeUnit> compile_in_process(const ir::Function& function, ir::Form form, bool is_hopeful,
                                               ir::Linker link);

}  // namespace primrec::codegen
