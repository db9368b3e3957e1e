#include "compiler/driver/cli/command.h"

namespace primrec::driver {
namespace {

class Eval : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operand("EXPR", "An expression", expression_);
    declare_notation(arguments, settings);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    shell.with_value(expression_, [&](const Number& value) { shell.print_number(value); });
  }

  std::string expression_;
};

}  // namespace

std::unique_ptr<Command> make_eval() { return std::make_unique<Eval>(); }

}  // namespace primrec::driver
