#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/resolver.h"
#include "compiler/driver/cli/command.h"
#include "compiler/syntax/unicode.h"
#include "compiler/words/classes.h"
#include "compiler/words/flatten.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::driver {
namespace {

using runtime::Context;
using runtime::Value;

const words::NumberClass& read_class(const std::string& text) {
  std::vector<std::string_view> names;
  for (const words::NumberClass& numbered : words::number_classes()) names.push_back(numbered.name);
  return words::number_classes()[read_choice(syntax::lower_case(text), names)];
}

class Enumerate : public Command {
  void declare(Arguments& arguments, Settings& /*settings*/) override {
    arguments.option("-n", "COUNT", "How many to print",
                     [this](const std::string& text) { count_ = read_count(text); });
    arguments.option("--from", "NUMBER", "Start at this number, of any size, not at 1",
                     [this](const std::string& text) { first_ = text; });
    arguments.option("--arity", "K", "Terms of this arity. Default: 1", [this](const std::string& text) {
      arity_ = read_count(text, 0, check::max_arity - words::most_numbered_nodes);
    });
    arguments.flag("--general", "General recursive terms, which may use M", general_);
    arguments.option("--class", "CLASS", "Not terms but numbers: prcn, sprcn, rcn, ngcn or gcn",
                     [this](const std::string& text) { class_ = &read_class(text); });
    arguments.option("--number-of", "TERM", "Print the number that this has in the list",
                     [this](const std::string& text) { wanted_ = text; });
  }

  void run(Shell& shell) override {
    if (class_ && (arity_ || general_)) throw UsageError("--class goes with neither --arity nor --general");
    if (wanted_ ? count_ || first_ : !count_)
      throw UsageError("give either -n COUNT, with --from if you like, or --number-of TERM");
    shell.workspace().statement({}, [&](Context& context) {
      if (wanted_) return shell.print(runtime::to_text(context, wanted_number(shell, context)));
      class_ ? list_members(shell, context) : list_terms(shell, context);
    });
  }

  words::Recursiveness recursiveness() const {
    return general_ ? words::Recursiveness::general : words::Recursiveness::primitive;
  }

  Value first_number(Shell& shell, Context& context) const {
    if (!first_) return 1;
    const Number first = shell.session().evaluate(*first_);
    Value value = first.is_exact() ? runtime::lowest_terms(context, Workspace::state_of(first).value) : 0;
    if (!value.is_integer() || runtime::sign(value) <= 0)
      throw UsageError("--from: expected a whole number of at least 1, not '" + *first_ + "'");
    return value;
  }

  void list_terms(Shell& shell, Context& context) const {
    words::Term term =
        words::Numbering(context, recursiveness()).term(arity_.value_or(1), first_number(shell, context));
    for (std::uint64_t printed = 0; printed < *count_; ++printed) {
      context.step();
      shell.print(words::to_text(term));
      words::advance(term, recursiveness());
    }
  }

  void list_members(Shell& shell, Context& context) const {
    words::ClassNumbering numbering(context, *class_);
    Value number = first_number(shell, context);
    for (std::uint64_t printed = 0; printed < *count_; ++printed) {
      context.step();
      shell.print(numbering.member(number));
      number = runtime::add(context, number, 1);
    }
  }

  Value wanted_number(Shell& shell, Context& context) const {
    if (class_) return words::ClassNumbering(context, *class_).number(*wanted_);
    const check::Statement checked = shell.workspace().expression(*wanted_);
    const std::uint32_t arity = arity_.value_or(checked.value->parameters.size());
    const std::optional<words::Term> term = words::flatten(*checked.value, arity);
    if (!term)
      throw Failure(
          Error::Kind::program, checked.span,
          fmt::format("only a term{} made of Z, S, P, C, R and M has a number; `explain --emit term` "
                      "gives one for any function",
                      arity_ ? fmt::format(" of arity {}", arity) : ""));
    if (!general_ && words::searches(*term))
      throw Failure(Error::Kind::program, checked.span,
                    "this term uses M, so it has a number only with --general");
    return words::Numbering(context, recursiveness()).number(*term);
  }

  std::optional<std::uint64_t> count_;
  std::optional<std::string> first_;
  std::optional<std::uint32_t> arity_;
  bool general_ = false;
  const words::NumberClass* class_ = nullptr;
  std::optional<std::string> wanted_;
};

}  // namespace

std::unique_ptr<Command> make_enumerate() { return std::make_unique<Enumerate>(); }

}  // namespace primrec::driver
