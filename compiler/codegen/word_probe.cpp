#include "compiler/codegen/word_probe.h"

#include <algorithm>

#include "compiler/codegen/word_body.h"

namespace primrec::codegen {
namespace {

using llvm::Value;

constexpr int shortest_probed = 16;

void take_inputs(WordValues& enclosing, WordValues& values) {
  for (const auto& [slot, allowed] : values.plan.inputs) {
    // A value that is computed on demand may not be there yet.
    Value* value = values.out.CreateFreeze(enclosing.read(slot));
    values.require_within(value, enclosing.range(slot), allowed);
    values.write(slot, value, enclosing.range(slot).is_signed());
  }
}

}  // namespace

std::optional<Probe> plan_probe(const WordValues& enclosing, const ir::Repeat& loop) {
  Generator& generator = enclosing.out.generator;
  if (!loop.is_search || loop.resumes || enclosing.range(loop.index).high + 1 < shortest_probed)
    return std::nullopt;
  const Region region = {loop.body, loop.depth, loop.index, nullptr, loop.stop, &enclosing.plan};
  for (const Tier tier : {Tier::doubles, Tier::narrow}) {
    auto plan = generator.plan(enclosing.procedure, region, tier);
    if (!plan) break;
    if (plan->lanes > 1) return Probe{&loop, region, std::move(*plan)};
  }
  return std::nullopt;
}

Value* emit_probe(WordValues& enclosing, WordCalls& calls, const Probe& probe, Value* end) {
  Emitter& out = enclosing.out;
  const ir::Repeat& loop = *probe.loop;
  WordValues values(out, enclosing.procedure, probe.plan);
  take_inputs(enclosing, values);
  Value* first = enclosing.read_word(loop.index);
  values.require_within(first, enclosing.range(loop.index),
                        {0, values.range(loop.index).high + 1 - values.lanes});
  values.write(loop.index, first);
  WordBody(values, probe.region, calls).emit(loop.body);

  Value* stops = values.mask(out.CreateIsNotNull(values.read_lanes(*loop.stop)));
  Value* misses = out.CreateBinaryIntrinsic(llvm::Intrinsic::ctlz, stops, out.getFalse());
  misses = out.CreateZExt(misses, out.getInt64Ty());
  Value* tried =
      out.CreateBinaryIntrinsic(llvm::Intrinsic::umin, out.CreateSub(end, first), out.getInt64(values.lanes));
  Value* is_found = out.CreateICmpULT(misses, tried);
  const auto stop = [&] {
    Value* found = out.CreateNUWAdd(first, misses);
    for (const Slot state : loop.state) enclosing.write(state, found);
    enclosing.write(*loop.stop, out.getTrue());
    enclosing.write(loop.index, out.CreateNUWAdd(found, out.getInt64(1)));
  };
  const auto go_on = [&] { enclosing.write(loop.index, out.CreateNUWAdd(first, tried)); };
  // Either way this must stay a branch, or each probe would wait for the one before.
  probe.plan.reads_sieve ? out.mostly(is_found, stop, go_on)
                         : out.mostly(out.CreateNot(is_found), go_on, stop);
  return out.CreateSub(enclosing.read_word(loop.index), first);
}

}  // namespace primrec::codegen
