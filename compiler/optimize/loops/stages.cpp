// Loops that a test of the index cuts into two stages, one of which is trivial.

#include <algorithm>

#include "compiler/optimize/loops/ladder.h"
#include "compiler/optimize/loops/trend.h"
#include "compiler/optimize/method.h"
#include "compiler/optimize/simplify/cases.h"

namespace primrec::optimize {
namespace {

constexpr std::size_t most_tests = 8;

// A comparison that the index may pass for good. Dividing by something large is one in disguise.
struct IndexTest {
  Expr test;
  Expr dividend = {};  // null for a comparison as written
};

// Several numbers that are divided by one divisor fall below it together when their sum does.
void add_division(std::vector<IndexTest>& tests, const Expr& dividend, const Expr& divisor) {
  for (IndexTest& other : tests) {
    if (!other.dividend || other.test[1] != divisor) continue;
    if (other.dividend != dividend)
      other = {less(other.dividend + dividend, divisor), other.dividend + dividend};
    return;
  }
  tests.push_back({less(dividend, divisor), dividend});
}

// A side that grows may overtake the other. Where it is a polynomial, the phases of the loop show that.
void add_equation(std::vector<IndexTest>& tests, const Expr& equation, const Expr& index) {
  for (const std::size_t side : {0, 1}) {
    const Expr& moving = equation[side];
    const Expr& fixed = equation[1 - side];
    if ((is_steep(moving) || moving.is(Op::call) || moving.is(Op::component)) &&
        !ir::depends_on(fixed, index))
      tests.push_back({less(fixed, moving)});
  }
}

std::vector<IndexTest> tests_of_index(const ir::Loop& loop) {
  std::vector<IndexTest> tests;
  for (const Expr& node : ir::post_order(loop.next)) {
    if (tests.size() >= most_tests) break;
    if (!ir::depends_on(node, loop.index) || depends_on_any(node, loop.state)) continue;
    const bool is_costly = node.has(ir::has_loop | ir::has_call);
    // A scan may be over long before a costly test changes.
    if (node.is(Op::less) && !(is_costly && stops_early(loop)))
      tests.insert(tests.end(), {{node}, {at_most(node[1], node[0])}});
    if (node.is(Op::equal)) add_equation(tests, node, loop.index);
    if (node.operands().size() != 2 || is_costly || ir::depends_on(node[0], loop.index)) continue;
    if (node.is(Op::quotient) || node.is(Op::remainder)) add_division(tests, node[0], node[1]);
    if (node.is(Op::bit)) tests.push_back({at_most(ir::make(Op::bitlength, {node[0]}), node[1]), node[0]});
  }
  return tests;
}

// Every number divides 0, so a test of divisibility goes quiet only for another dividend.
bool is_quiet(Inquiry& inquiry, const ir::Loop& loop, const IndexTest& test) {
  const auto quiet = [&] { return does_nothing(inquiry.simplifier, loop, test.test); };
  if (quiet()) return true;
  if (!test.dividend) return false;
  const Expr positive = less(0, test.dividend);
  return assuming(inquiry.simplifier, positive, true, quiet) && inquiry.confirms(positive);
}

bool has_trend(Inquiry& inquiry, const Expr& test, const Expr& index, Trend trend) {
  return settle_bases(inquiry, test, index) && trend_of(inquiry.simplifier, test, index) == trend;
}

// The loop with a body that is right only where the test fails.
ir::Loop where_false(Simplifier& simplifier, ir::Loop loop, const Expr& test) {
  const bool is_least = loop.count && as_least(loop);
  const Assumption fails(simplifier, test, false);
  if (loop.stop) loop.stop = simplifier.simplify(loop.stop);
  loop.next =
      is_least ? Exprs{ir::choose(loop.stop, loop.index, loop.state[0])} : simplifier.simplify(loop.next);
  return loop;
}

// The state after `count` steps, if the last of them sets it afresh.
Solution set_by_last_step(Simplifier& simplifier, const ir::Loop& loop, const Expr& count) {
  const Expr runs = less(0, count);
  const Exprs last = assuming(simplifier, runs, true, [&] {
    return simplifier.simplify(values_at(loop, loop.next, {minus(count, 1), loop.state}));
  });
  const auto remembers = [&](const Expr& value) { return depends_on_any(value, loop.state); };
  if (stops_early(loop) || std::any_of(last.begin(), last.end(), remembers)) return {};
  return join(simplifier, runs, last, loop.start);
}

// The loop up to the first index at which `beyond` holds.
Exprs ending_before(Simplifier& simplifier, const ir::Loop& loop, const Expr& beyond) {
  const Expr end = solve_least(simplifier, {loop.count, loop.index, beyond}, loop.origin);
  if (Solution state = set_by_last_step(simplifier, loop, end)) return *state;
  const bool is_least = as_least(loop).has_value();
  ir::Loop shorter = where_false(simplifier, loop, beyond);
  shorter.count = ir::fresh_variable(Type::nat);
  if (is_least) shorter.start[0] = shorter.count;
  // Knowing that the last step comes before the test keeps this rung from applying again.
  const Expr overshoots = both(less(0, shorter.count), replace(beyond, loop.index, minus(shorter.count, 1)));
  Exprs state = assuming(simplifier, overshoots, false, [&] { return solve_loop(simplifier, shorter); });
  if (is_least) state[0] = ir::choose(less(state[0], shorter.count), state[0], loop.count);
  for (Expr& value : state) value = simplifier.simplify(replace(value, shorter.count, end));
  return state;
}

// The first index at which the test fails, or null. It is best free of the count, which an outer loop may
// vary.
Expr end_of_head(Simplifier& simplifier, const ir::Loop& loop, const Expr& early) {
  const Expr over = negation(early);
  const bool is_same_scan =
      stops_early(loop) && assuming(simplifier, over, true, [&] { return simplifier.proves(loop.stop); });
  if (is_same_scan) return {};
  const Expr end = solve_search(simplifier, {{loop.index}, over, loop.origin});
  if (is_pure(end)) return end;
  return loop.count ? solve_least(simplifier, {loop.count, loop.index, over}, loop.origin) : Expr();
}

struct Head {
  Expr test;
  Expr end;
};

std::optional<Head> quiet_head(Inquiry& inquiry, const ir::Loop& loop, const std::vector<IndexTest>& tests) {
  constexpr std::int64_t short_head = 8;
  Simplifier& simplifier = inquiry.simplifier;
  for (const IndexTest& test : tests) {
    const Expr early = simplifier.simplify(test.test);
    if (!early.is(Op::less) || simplifier.refutes(replace(early, loop.index, short_head))) continue;
    if (is_quiet(inquiry, loop, test) && has_trend(inquiry, early, loop.index, Trend::falling))
      if (const Expr end = end_of_head(simplifier, loop, early)) return Head{early, end};
    if (inquiry.doubt) break;
  }
  return {};
}

// The loop from a point at which `early` has failed for good. Without a count it is a search.
Exprs beginning_at(Simplifier& simplifier, const ir::Loop& loop, const Expr& early, const Point& begin) {
  const Expr skipped = ir::fresh_variable(Type::nat);
  ir::Loop rest = where_false(simplifier, loop, early);
  const auto shifted = [&](const Expr& expr) { return replace(expr, loop.index, loop.index + skipped); };
  // Knowing that the first step comes after the test keeps this rung from applying again.
  Expr too_soon = replace(early, loop.index, skipped);
  if (loop.count) too_soon = both(less(skipped, loop.count), too_soon);
  Exprs state = assuming(simplifier, too_soon, false, [&]() -> Exprs {
    if (!loop.count)
      return {skipped + solve_search(simplifier, {{loop.index}, shifted(rest.stop), loop.origin})};
    rest.count = loop.count - skipped;
    if (stops_early(loop)) {
      const Expr further = solve_least(simplifier, {rest.count, loop.index, shifted(rest.stop)}, loop.origin);
      return {minimum(skipped + further, loop.count)};
    }
    rest.start = begin.state;
    std::transform(rest.next.begin(), rest.next.end(), rest.next.begin(), shifted);
    return solve_loop(simplifier, rest);
  });
  for (Expr& value : state) value = simplifier.simplify(replace(value, skipped, begin.index));
  return state;
}

}  // namespace

// Past a test of the index that stays true, no step does anything, so the loop may end there.
Solution solve_quiet_tail(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  if (stops_early(loop) && !as_least(loop)) return {};
  for (const IndexTest& test : tests_of_index(loop)) {
    const Expr beyond = simplifier.simplify(test.test);
    if (!beyond.is(Op::less) || simplifier.refutes(replace(beyond, loop.index, minus(loop.count, 1))))
      continue;
    if (is_quiet(inquiry, loop, test) && has_trend(inquiry, beyond, loop.index, Trend::rising))
      return ending_before(simplifier, loop, beyond);
    if (inquiry.doubt) break;
  }
  return {};
}

// Until a test of the index fails for good, no step does anything, so the loop may begin there.
Solution solve_quiet_head(Inquiry& inquiry, const ir::Loop& loop) {
  if (loop.count && stops_early(loop) && !as_least(loop)) return {};
  const std::optional<Head> head = quiet_head(inquiry, loop, tests_of_index(loop));
  if (!head) return {};
  Simplifier& simplifier = inquiry.simplifier;
  const auto stops_at_once = [&] { return simplifier.proves(replace(loop.stop, loop.index, head->end)); };
  if (loop.count && stops_early(loop) &&
      assuming(simplifier, less(head->end, loop.count), true, stops_at_once))
    return Exprs{simplifier.simplify(minimum(head->end, loop.count))};
  return beginning_at(simplifier, loop, head->test, {head->end, loop.start});
}

// "No witness beyond u" is how books define the last witness. One search for that serves every u.
Expr exists_past_head(Simplifier& simplifier, const ir::Loop& scan) {
  std::vector<IndexTest> tests = tests_of_index(scan);
  std::erase_if(tests, [](const IndexTest& test) { return static_cast<bool>(test.dividend); });
  Inquiry inquiry{simplifier};
  const std::optional<Head> head = quiet_head(inquiry, scan, tests);
  if (!head) return {};
  const Expr from_end =
      replace(where_false(simplifier, scan, head->test).stop, scan.index, minus(scan.count, 1) - scan.index);
  const auto moves_only_head = [&](const Expr& node) {
    return (node.is(Op::parameter) || node.is(Op::variable)) && !ir::depends_on(from_end, node);
  };
  if (!find_node({&head->end, 1}, moves_only_head)) return {};
  const Expr back = solve_least(simplifier, {scan.count, scan.index, from_end}, scan.origin);
  return is_plain_loop(back) ? Expr() : simplifier.simplify(less(back + head->end, scan.count));
}

// Only the first step reads the index, and the others may then be seen to cycle.
Solution solve_after_first_step(Inquiry& inquiry, const ir::Loop& loop) {
  Simplifier& simplifier = inquiry.simplifier;
  const Expr is_first = equal(loop.index, 0);
  if (stops_early(loop) || !reads_index(loop) || reads_index(where_false(simplifier, loop, is_first)))
    return {};
  const Exprs state = simplifier.simplify(values_at(loop, loop.next, {Operand(0), loop.start}));
  if (loop_count(state) > loop_count(loop.start)) return {};
  return beginning_at(simplifier, loop, is_first, {Operand(1), state});
}

}  // namespace primrec::optimize
