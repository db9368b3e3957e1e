#pragma once

#include "compiler/codegen/generator.h"

// The forms that a procedure takes in LLVM IR.
namespace primrec::codegen {

// On values of any size, in a frame. Each loop first offers its next chunk to its word copies.
void emit_general(Generator& generator, const ir::Procedure& procedure, llvm::Function& target);

void emit_word_function(Generator& generator, const ir::Procedure& procedure, const WordPlan& plan,
                        llvm::Function& target);

// The word copies of a loop, narrowest first. Each is
//   bool (Context*, Value* frame, int64_t from, int64_t to, uint64_t* plus, uint64_t* minus)
// and either runs the iterations [from, to) and updates the frame, or gives false and leaves the frame alone.
// In the loop over digits, the planes' words are written downwards from those given, and the last may end in
// digits past `to`; other loops ignore the planes.
// A fallback, which runs only when a copy of an enclosing loop has declined, gets the one widest copy.
std::vector<llvm::Function*> emit_word_chunks(Generator& generator, const ir::Procedure& procedure,
                                              const Region& region, bool is_fallback);

}  // namespace primrec::codegen
