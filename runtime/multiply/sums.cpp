#include "runtime/multiply/sums.h"

#include <vector>

#include "runtime/multiply/large.h"
#include "runtime/multiply/product.h"

namespace primrec::runtime::large {
namespace {

// Sharing transforms saves time but holds several sums' coefficients at once.
constexpr std::uint64_t most_shared_scratch = std::uint64_t{256} << 20;

bool is_large(const Product& term) { return worth_transforming(mpz_size(term.left), mpz_size(term.right)); }

// Without the limb for the carries of the sum.
std::size_t length_of(const SumOfProducts& sum) {
  std::size_t length = 0;
  for (const Product& term : sum.terms) length = std::max(length, mpz_size(term.left) + mpz_size(term.right));
  return length;
}

// The result is no operand.
void sum_one_by_one(Context& context, mpz_ptr result, std::span<const Product> terms) {
  if (terms.empty()) return mpz_set_ui(result, 0);
  multiply(context, result, terms[0].left, terms[0].right);
  for (const Product& term : terms.subspan(1)) {
    if (mpz_size(term.left) + mpz_size(term.right) < 36) {
      mpz_addmul(result, term.left, term.right);
    } else {
      Number product;
      multiply(context, product, term.left, term.right);
      mpz_add(result, result, product);
    }
  }
}

// Sums that share one convolution, as long as the first of them needs.
class Batch {
 public:
  // Adds the sum if there is room and that is cheaper than computing it apart.
  bool take(Context& context, const SumOfProducts& sum) {
    Batch alone;
    alone.add(sum);
    Batch joined = *this;
    joined.add(sum);
    if (!joined.fits(context) || (!sums_.empty() && joined.cost() >= cost() + alone.cost())) return false;
    *this = std::move(joined);
    return true;
  }

  void compute(Context& context) const {
    if (sums_.size() == 1 && sums_[0].terms.size() == 1)
      return sum_one_by_one(context, sums_[0].result, sums_[0].terms);
    std::vector<Operand> operands;
    for (mpz_srcptr operand : operands_) operands.push_back({limbs_of(operand)});
    const std::vector<Convolution::Sum> sums(terms_.begin(), terms_.end());
    const Convolution convolution(context, shape(), operands, sums);
    for (std::size_t index = 0; index < sums_.size(); ++index) read(context, convolution, index);
  }

 private:
  void add(const SumOfProducts& sum) {
    sums_.push_back(sum);
    terms_.emplace_back();
    std::size_t products = 0;
    for (const auto [left, right] : sum.terms) {
      terms_.back().push_back({position(left), position(right), mpz_sgn(left) != mpz_sgn(right)});
      products += std::min(mpz_size(left), mpz_size(right));
    }
    length_ = std::max(length_, length_of(sum));
    products_ = std::max(products_, products);
  }

  std::uint8_t position(mpz_srcptr operand) {
    const auto index = static_cast<std::size_t>(std::ranges::find(operands_, operand) - operands_.begin());
    if (index == operands_.size()) operands_.push_back(operand);
    return static_cast<std::uint8_t>(index);
  }

  Shape shape() const { return Shape::at_least(length_, products_); }

  // A forward transform counts 2, and an inverse one with its recombination 3.
  std::size_t cost() const {
    return (2 * operands_.size() + 3 * sums_.size()) * shape().length() * shape().fields;
  }

  bool fits(const Context& context) const {
    if (operands_.size() > max_operands || sums_.size() > max_operands) return false;
    const std::uint64_t bytes =
        (shape().fields * sums_.size() + operands_.size()) * shape().length() * sizeof(double);
    return bytes <= std::min(most_shared_scratch, context.limits().max_memory / 4);
  }

  void read(Context& context, const Convolution& convolution, std::size_t index) const {
    const std::size_t length = length_of(sums_[index]);
    context.reserve(length * sizeof(mp_limb_t));
    bool negative = false;
    write_limbs(sums_[index].result, length + 1, [&](std::span<mp_limb_t> limbs) {
      const Carry carry = convolution.read(context, 0, limbs.first(length), index);
      limbs.back() = static_cast<mp_limb_t>(carry);
      negative = carry < 0;
      if (negative) mpn_neg(limbs.data(), limbs.data(), static_cast<mp_size_t>(limbs.size()));
    });
    if (negative) mpz_neg(sums_[index].result, sums_[index].result);
  }

  std::vector<SumOfProducts> sums_;
  std::vector<std::vector<Term>> terms_;
  std::vector<mpz_srcptr> operands_;
  std::size_t length_ = 0;
  std::size_t products_ = 0;
};

// No result is an operand.
void sum_into_fresh(Context& context, std::span<const SumOfProducts> sums) {
  std::vector<SumOfProducts> large;
  for (const SumOfProducts& sum : sums) {
    if (!sum.terms.empty() && std::ranges::all_of(sum.terms, is_large)) {
      large.push_back(sum);
    } else {
      sum_one_by_one(context, sum.result, sum.terms);
    }
  }
  std::ranges::sort(large, std::greater(), length_of);
  std::vector<Batch> batches;
  for (const SumOfProducts& sum : large) {
    if (std::ranges::any_of(batches, [&](Batch& batch) { return batch.take(context, sum); })) continue;
    if (batches.emplace_back().take(context, sum)) continue;
    batches.pop_back();
    sum_one_by_one(context, sum.result, sum.terms);
  }
  for (const Batch& batch : batches) batch.compute(context);
}

bool is_operand(mpz_srcptr number, std::span<const SumOfProducts> sums) {
  for (const SumOfProducts& sum : sums)
    for (const Product& term : sum.terms)
      if (term.left == number || term.right == number) return true;
  return false;
}

}  // namespace

void sum_products(Context& context, std::span<const SumOfProducts> sums) {
  if (std::ranges::none_of(sums, [&](const SumOfProducts& sum) { return is_operand(sum.result, sums); }))
    return sum_into_fresh(context, sums);
  std::vector<Number> results(sums.size());
  std::vector<SumOfProducts> fresh(sums.begin(), sums.end());
  for (std::size_t i = 0; i < sums.size(); ++i) fresh[i].result = results[i];
  sum_into_fresh(context, fresh);
  for (std::size_t i = 0; i < sums.size(); ++i) mpz_swap(sums[i].result, results[i]);
}

void multiply_add(Context& context, mpz_ptr result, mpz_srcptr a, mpz_srcptr b, mpz_srcptr c, mpz_srcptr d) {
  const Product terms[] = {{a, b}, {c, d}};
  const SumOfProducts sum{result, terms};
  sum_products(context, {&sum, 1});
}

}  // namespace primrec::runtime::large
