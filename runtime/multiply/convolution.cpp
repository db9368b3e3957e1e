#include "runtime/multiply/convolution.h"

#include <algorithm>
#include <bit>
#include <cfenv>

#include "runtime/support/parallel.h"

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace primrec::runtime::large {
namespace {

// A task of this many coefficients repays handing it to a thread, and is short enough to go without polling.
constexpr std::size_t task_size = std::size_t{1} << 15;

// The default floating-point environment, whatever the host program has set in this thread.
class DefaultRounding {
 public:
#ifdef __x86_64__
  DefaultRounding() : saved_(_mm_getcsr()) {
    if (differs()) _mm_setcsr(_MM_MASK_MASK);
  }
  ~DefaultRounding() {
    if (differs()) _mm_setcsr(saved_);
  }

 private:
  bool differs() const { return (saved_ & ~_MM_EXCEPT_MASK) != _MM_MASK_MASK; }

  unsigned saved_;
#else
  DefaultRounding() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~DefaultRounding() { std::fesetenv(&saved_); }

 private:
  std::fenv_t saved_;
#endif
};

// Walks the tree in one field, depth first, so that a node's data go from the operands' transforms through
// the products to the inverse transforms while they are in a cache.
class TreeWalk {
 public:
  TreeWalk(const FieldWork& work, std::span<const Operand> sources)
      : kernel_(*current_kernel()), work_(work), sources_(sources) {}

  void run(Context& context, int levels) const {
    const DefaultRounding rounding;
    if (levels == tile_levels) descend(pass_at(0, levels), true);
    visit(context, 0, levels, true);
  }

 private:
  // Three levels at a time, but two and two rather than three and one.
  Pass pass_at(std::size_t node, int levels_below) const {
    const int above_tiles = levels_below - tile_levels;
    const int levels = above_tiles == 4 ? 2 : std::min(above_tiles, 3);
    const std::size_t row_length = work_.degree << (levels_below - levels);
    return {work_.field, node, levels, row_length, 0, row_length};
  }

  void visit(Context& context, std::size_t node, int levels_below, bool is_root) const {
    if (levels_below == tile_levels) return kernel_.tile(work_, node);
    const Pass pass = pass_at(node, levels_below);
    const std::size_t children = std::size_t{1} << pass.levels;
    const auto visit_child = [&](Context& own, std::size_t child) {
      visit(own, node * children + child, levels_below - pass.levels, false);
    };
    if (pass.row_length * children < (is_root ? task_size : 8 * task_size)) {
      descend(pass, is_root);
      for (std::size_t child = 0; child < children; ++child) visit_child(context, child);
      return ascend(pass);
    }
    in_strips(context, pass, [&](const Pass& strip) { descend(strip, is_root); });
    in_tasks(context, children, visit_child);
    in_strips(context, pass, [&](const Pass& strip) { ascend(strip); });
  }

  void descend(const Pass& pass, bool is_root) const {
    for (std::size_t i = 0; i < work_.operands.size(); ++i) {
      const FieldWork::Operand& operand = work_.operands[i];
      if (operand.transformed) continue;
      if (is_root) {
        kernel_.load(pass, sources_[i].limbs, operand.data);
      } else {
        kernel_.forward(pass, operand.data + start_of(pass));
      }
    }
  }

  void ascend(const Pass& pass) const {
    for (const FieldWork::Sum& sum : work_.sums) kernel_.inverse(pass, sum.data + start_of(pass));
  }

  static std::size_t start_of(const Pass& pass) { return pass.node * (pass.row_length << pass.levels); }

  static void in_tasks(Context& context, std::size_t count, FunctionRef<void(Context&, std::size_t)> task) {
    parallel_for(context, count, [&](Context& own, std::size_t index) {
      own.poll();
      const DefaultRounding rounding;
      task(own, index);
    });
  }

  static void in_strips(Context& context, const Pass& pass, FunctionRef<void(const Pass&)> run) {
    const std::size_t count = std::bit_ceil(2 * (pass.row_length << pass.levels) / task_size);
    const std::size_t width = pass.row_length / count;
    in_tasks(context, count, [&](Context&, std::size_t index) {
      Pass strip = pass;
      strip.first_column = index * width;
      strip.last_column = strip.first_column + width;
      run(strip);
    });
  }

  const Kernel& kernel_;
  const FieldWork& work_;
  std::span<const Operand> sources_;
};

// The sums' arrays for every field, then those of the operands that cannot borrow one, then room to overrun.
std::size_t scratch_size(const Shape& shape, std::span<const Operand> operands, std::size_t sums) {
  const auto fresh = static_cast<std::size_t>(std::ranges::count(operands, nullptr, &Operand::spectrum));
  return ((shape.fields - 1) * sums + std::max(sums, fresh)) * shape.length() + 8;
}

}  // namespace

Shape Shape::at_least(std::size_t length, std::size_t products) {
  const std::size_t last = std::max(length, min_degree << tile_levels) - 1;
  const int levels = std::max(tile_levels, static_cast<int>(std::bit_width(last / max_degree)));
  if (levels > max_levels) throw Error(Failure::memory, "a product is too large to compute");
  return {(last >> levels) + 1, levels, products <= most_for_three_fields ? 3 : 4};
}

Spectrum::Spectrum(Context& context, const Shape& shape, Limbs limbs)
    : shape_(shape), scratch_(context, shape.fields * shape.length()) {
  const Operand source{limbs};
  for (int index = 0; index < shape.fields; ++index) {
    const FieldWork::Operand operand{in_field(index), false};
    const FieldWork work{&field(index), shape.degree, {&operand, 1}, {}};
    TreeWalk(work, {&source, 1}).run(context, shape.levels);
  }
}

Convolution::Convolution(Context& context, const Shape& shape, std::span<const Operand> operands,
                         std::span<const Sum> sums)
    : shape_(shape), sums_(sums.size()), scratch_(context, scratch_size(shape, operands, sums.size())) {
  FieldWork::Operand inputs[max_operands];
  FieldWork::Sum outputs[max_operands];
  for (int index = 0; index < shape.fields; ++index) {
    std::size_t next_array = index * sums.size();
    for (std::size_t i = 0; i < sums.size(); ++i) outputs[i] = {array(next_array + i), sums[i]};
    for (std::size_t i = 0; i < operands.size(); ++i) {
      const Spectrum* spectrum = operands[i].spectrum;
      inputs[i] = {spectrum ? spectrum->in_field(index) : array(next_array++), spectrum != nullptr};
    }
    const FieldWork work{&field(index), shape.degree, {inputs, operands.size()}, {outputs, sums.size()}};
    TreeWalk(work, operands).run(context, shape.levels);
  }
}

Convolution Convolution::of(Context& context, const Shape& shape, Limbs a, const Operand& b) {
  const bool is_square = a.data() == b.limbs.data() && a.size() == b.limbs.size();
  const Operand operands[] = {b, {a}};
  const Term term{0, static_cast<std::uint8_t>(is_square ? 0 : 1)};
  const Sum sum{&term, 1};
  return {context, shape, {operands, is_square ? 1U : 2U}, {&sum, 1}};
}

Carry Convolution::read(Context& context, std::size_t first, std::span<mp_limb_t> limbs,
                        std::size_t sum) const {
  double* fields[max_primes];
  for (int index = 0; index < shape_.fields; ++index) fields[index] = array(index * sums_ + sum);
  const Residues residues{{fields, static_cast<std::size_t>(shape_.fields)}, shape_.levels};
  const auto recombine = [&](Context&, std::size_t offset, std::span<mp_limb_t> piece) {
    const DefaultRounding rounding;
    return current_kernel()->recombine(residues, first + offset, piece);
  };
  return limbs.size() < task_size / 2 ? recombine(context, 0, limbs)
                                      : fill_in_pieces(context, limbs, task_size / 4, recombine);
}

Carry add_carry(std::span<mp_limb_t> limbs, Carry carry) {
  for (std::size_t i = 0; i < limbs.size() && carry != 0; ++i, carry >>= GMP_NUMB_BITS) {
    carry += limbs[i];
    limbs[i] = static_cast<mp_limb_t>(carry);
  }
  return carry;
}

Carry fill_in_pieces(Context& context, std::span<mp_limb_t> limbs, std::size_t piece_size,
                     FunctionRef<Carry(Context&, std::size_t, std::span<mp_limb_t>)> fill) {
  std::vector<Carry> carries((limbs.size() + piece_size - 1) / piece_size);
  const auto piece = [&](std::size_t index) {
    return limbs.subspan(index * piece_size, std::min(piece_size, limbs.size() - index * piece_size));
  };
  parallel_for(context, carries.size(), [&](Context& own, std::size_t index) {
    own.poll();
    carries[index] = fill(own, index * piece_size, piece(index));
  });
  Carry carry = 0;
  for (std::size_t index = 0; index < carries.size(); ++index)
    carry = add_carry(piece(index), carry) + carries[index];
  return carry;
}

}  // namespace primrec::runtime::large
