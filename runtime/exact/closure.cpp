#include "runtime/exact/closure.h"

#include <algorithm>

namespace primrec::runtime {

void Code::fill(Context& context, Arguments captures, const DigitBlock& block, Carry& /*carry*/) const {
  block.clear();
  std::vector<Value> arguments(1);
  arguments.insert(arguments.end(), captures.begin(), captures.end());
  for (std::uint64_t offset = 0; offset < block.count; ++offset) {
    context.step();
    arguments[0] = Value::from_unsigned(block.first + offset);
    block.set(offset, call(context, arguments));
  }
}

void DigitBlock::clear() const {
  std::fill_n(plus, words(), 0);
  std::fill_n(minus, words(), 0);
}

void DigitBlock::set(std::uint64_t offset, const Value& digit) const {
  if (digit.is_zero()) return;
  std::uint64_t* plane = digit.is_small() && digit.small() == 1 ? plus : minus;
  plane[words() - 1 - offset / 64] |= std::uint64_t{1} << (63 - offset % 64);
}

Value Closure::call(Context& context, std::initializer_list<Value> arguments) const {
  if (captures_.empty()) return code_->call(context, {arguments.begin(), arguments.size()});
  std::vector<Value> all;
  all.reserve(arguments.size() + captures_.size());
  all.insert(all.end(), arguments);
  all.insert(all.end(), captures_.begin(), captures_.end());
  return code_->call(context, all);
}

namespace kernels {

PRIMREC_DEFINE_KERNEL(make_closure, object, total, [](Context&, Arguments arguments) {
  return Value(make<Closure>(Ref<const Code>(&arguments[0].as<Code>()), arguments.subspan(1)));
});

PRIMREC_DEFINE_KERNEL(run_once, object, may_diverge, [](Context& context, Arguments arguments) {
  const Code& code = arguments[0].as<Code>();
  const Object& kept =
      context.cached(code, [&]() -> Ref<Object> { return make<Tuple>(std::vector{code.call(context, {})}); });
  return static_cast<const Tuple&>(kept).elements.front();
});

PRIMREC_DEFINE_KERNEL(element, object, total, [](Context&, Arguments arguments) {
  return arguments[0].as<Tuple>().elements[arguments[1].small()];
});

}  // namespace kernels
}  // namespace primrec::runtime
