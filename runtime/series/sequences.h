#pragma once

#include "runtime/series/sum.h"

// A series as the sequence of its partial sums.
namespace primrec::runtime::series {

Ref<Sequence> promised_sequence(Sum sum, Ref<const Closure> modulus);
// Throws unless a tail bound can be proved.
Ref<Sequence> proved_sequence(Context& context, Sum sum);

}  // namespace primrec::runtime::series
