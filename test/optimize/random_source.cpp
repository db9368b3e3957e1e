#include "test/optimize/random_source.h"

#include <fmt/format.h>

namespace primrec::test {
namespace {

using Names = std::vector<std::string>;

std::string replaced(std::string text, const std::string& mark, const std::string& by) {
  for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos; at += by.size())
    text.replace(at, mark.size(), by);
  return text;
}

// Writes expressions of type nat. The patterns have # for an expression, ? for a condition and $ for a leaf.
class Writer {
 public:
  Writer(Random& random, Names names) : random_(random), names_(std::move(names)) {}

  std::string fill(const std::string& pattern, int depth) {
    std::string text;
    for (const char letter : pattern)
      text += letter == '#'   ? value(depth)
              : letter == '?' ? condition(depth)
              : letter == '$' ? leaf()
                              : std::string(1, letter);
    return text;
  }

  Writer with(const Names& more) const {
    Names names = names_;
    for (int weight = 0; weight < 2; ++weight) names.insert(names.end(), more.begin(), more.end());
    return {random_, names};
  }

  std::string loop(int depth, const std::string& i, const std::string& a) {
    const std::string range =
        i + fill(random_.pick<std::string>({" < x", " < x", " < x", " < #", " = $..x"}), 1);
    Writer body = with({i});
    if (random_.one_in(3)) {
      const std::string kind =
          random_.pick<std::string>({"sum(@: #)", "sum(@: ?)", "prod(@: $ + $)", "least(@: ?)", "least(@: ?)",
                                     "exists(@: ?)", "forall(@: ?)", "(sum(@: ?) > 1)", "(sum(@: ?) == x)",
                                     "(sum(@: ?) < x)", "sign(prod(@: #))", "min(sum(@: #), y)"});
      return replaced(body.fill(kind, depth), "@", range);
    }
    if (random_.one_in(4)) {
      Writer pair = body.with({a, a + "b"});
      return fmt::format(
          "(let ({0}, {0}b) = fold({1}, ({0}, {0}b) = ({2}): ({3}, {4})) in {0} + 1000 * {0}b)", a, range,
          fill("$, $", 0), pair.step(a, depth - 1), pair.step(random_.one_in(3) ? a : a + "b", depth - 1));
    }
    return fmt::format("fold({}, {} = {}: {})", range, a, leaf(), body.with({a}).step(a, depth));
  }

 private:
  std::string step(const std::string& state, int depth) {
    const Names patterns = {"#",
                            "@ + #",
                            "@ + ?",
                            "@ ∸ #",
                            "$ * @ + $",
                            "(@ + #) % $",
                            "($ * @ + $) % $",
                            "(@ + $) // $",
                            "if ? then # else @",
                            "if ? then @ + $ else #",
                            "if @ == 0 then # else @ ∸ $",
                            "if @ + 1 == $ then $ else @ + 1",
                            "if ? then @ ∸ $ else @ + $",
                            "max(@, #)",
                            "min(@, #)",
                            "@ * ?",
                            "# ∸ @",
                            "@ + ((@ + $)^2 <= #)"};
    return replaced(fill(random_.pick(patterns), depth), "@", state);
  }

  std::string leaf() {
    return random_.one_in(3) ? std::to_string(random_.between(0, random_.one_in(4) ? 12 : 3))
                             : random_.pick(names_);
  }

  std::string value(int depth) {
    if (depth <= 0 || random_.one_in(5)) return leaf();
    const Names common = {"(# + #)",  "(# + $)", "(# * $)", "(# ∸ #)",
                          "(# // $)", "(# % $)", "?",       "(if ? then # else #)"};
    const Names rare = {"min(#, #)",
                        "max(#, #)",
                        "abs(# - #)",
                        "isqrt(#)",
                        "ilog($, #)",
                        "iroot(#, 3)",
                        "bitlength(#)",
                        "(#^2)",
                        "($^3)",
                        "(2^$)",
                        "($^$)",
                        "sign(#)",
                        "(((# - #) // $) ∸ 0)",
                        "abs((# - #) % ($ - $))",
                        "gcd(#, $)",
                        "abs($ + (-1)^$)",
                        "pair($, $)",
                        "first(#)",
                        "isqrt(($ + $)^2 + $)",
                        "(# ∸ $ * (# // $))",
                        "popcount(#)"};
    return fill(random_.pick(random_.one_in(3) ? rare : common), depth - 1);
  }

  std::string condition(int depth) {
    const Names patterns = {"(# < #)", "(# <= #)",     "(# == #)",    "(# != $)",
                            "(# > $)", "($ % # == 0)", "(# % $ == $)"};
    if (depth > 0 && random_.one_in(5))
      return fill(random_.pick<std::string>({"(? and ?)", "(? or ?)", "(not ?)"}), depth - 1);
    return fill(random_.pick(patterns), depth - random_.between(0, 1));
  }

  Random& random_;
  Names names_;
};

}  // namespace

std::string random_formula(Random& random) { return Writer(random, {"x", "y"}).fill("f(x, y) = # + ?\n", 3); }

std::string random_loop(Random& random) {
  Writer writer(random, {"x", "y", "y"});
  const int depth = static_cast<int>(random.between(1, 2));
  if (random.one_in(8)) return "f(x, y) = " + writer.with({"i"}).fill("search(i: ?)\n", depth);
  const std::string loop = writer.loop(depth, "i", "a");
  if (random.one_in(6)) return "f(x, y) = " + loop + writer.fill(" % ($ + $)\n", 0);
  if (!random.one_in(4)) return "f(x, y) = " + loop + "\n";
  const Names outer = {"sum(j < x: g(j, y))",         "least(j < x: g(j, y) > $)",
                       "fold(j < x, c = $: g(c, $))", "fold(j < x, c = $: g(j, c))",
                       "g($, $) + g($, 7)",           "sum(j < x: g(y, j) == $)"};
  return "g(x, y) = " + loop + "\nf(x, y) = " + writer.fill(random.pick(outer), 0) + "\n";
}

std::string random_number_theory(Random& random) {
  const Names tests = {"x % i == 0",
                       "x % (i + $) == 0 and ?",
                       "x % i + y % i == 0",
                       "0 < i and i % x == 0 and i % y == 0",
                       "(i + $) * x % y == 0",
                       "1 < i and x % i == 0",
                       "x % (x ∸ i) == 0 and y % (x ∸ i) == 0",
                       "y + $ < i and ?",
                       "y < i and isprime(i)",
                       "y^(x ∸ i) <= $",
                       "x % y^(x ∸ i) == 0",
                       "bit(y, i)",
                       "fact(i) == y",
                       "exists(j < x: 2^j * (2 * i + $) == x)",
                       "forall(j < x + 1: j <= i or y % j != 0)",
                       "x % 3^(i + 1) // 3^i == $",
                       "$ < fact(y) ∸ x",
                       "i * x % 2^y < $ * i"};
  const Names uses = {
      "least(i < x + $: @)",
      "least(i < 2^y + $: @)",
      "search(i: @)",
      "exists(i = 2..x: @)",
      "sum(i < x + $: $ * (@))",
      "(prod(i < x: $ + (@)) == 0)",
      "fold(i < x + $, a = $: if @ then i else a)",
      "fold(i < min(x, 3), a = $: a + a * (@))",
      "fold(i < x, a = $: if i == 0 then $ else (a * a + 1) % 11) + fact(x) // ($ * fact(y) * fact(x ∸ y))",
      "first(fold(i < x % 9, a = $: pair(second(a) + (@), first(a) ∸ $)))"};
  Writer outside(random, {"x", "y"});
  const std::string test = outside.with({"i"}).fill(random.pick(tests), 1);
  return "f(x, y) = " + replaced(outside.fill(random.pick(uses), 0), "@", test) + "\n";
}

}  // namespace primrec::test
