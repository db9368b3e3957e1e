#include "test/paper/reference.h"

#include "compiler/driver/workspace.h"
#include "compiler/words/order.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/generalised/approximants.h"

namespace primrec::test {

mpq_class two_to(int exponent) {
  const mpq_class one = 1;
  return exponent >= 0 ? mpq_class(one << exponent) : mpq_class(one >> -exponent);
}

Rationals sequence_of(Session& session, const std::string& number, std::size_t count) {
  const Number x = session.evaluate(number);
  Rationals elements;
  driver::Workspace::of(session).statement({}, [&](runtime::Context& context) {
    for (std::size_t n = 1; n <= count; ++n)
      elements.emplace_back(
          to_text(context, runtime::approximant(context, driver::Workspace::state_of(x).value, n)));
  });
  return elements;
}

std::vector<std::string> first_terms(unsigned arity, std::size_t count, bool general) {
  std::vector<std::string> texts;
  for (words::Term term = {words::first_symbol(arity)}; texts.size() < count;
       advance(term, general ? words::Recursiveness::general : words::Recursiveness::primitive))
    texts.push_back(to_text(term));
  return texts;
}

}  // namespace primrec::test
