#include "compiler/driver/cli/command.h"

namespace primrec::driver {
namespace {

class Digits : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operand("EXPR", "A number", expression_);
    arguments.count("-n", "COUNT", "How many digits", count_, Need::required);
    arguments.option("--from", "I", "Start at digit I, not at digit 1",
                     [this](const std::string& text) { first_ = read_count(text, 1); });
    arguments.flag("--unsigned", "Print the floor and ordinary binary digits, as far as they are certain",
                   unsigned_);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    shell.with_value(expression_, [&](const Number& x) {
      shell.print_stream([&](const Sink& sink) { write_both_lines(shell.session(), x, sink); });
    });
  }

  void write_both_lines(Session& session, const Number& x, const Sink& sink) const {
    if (unsigned_) return session.unsigned_digits(x, first_, count_, sink);
    sink(session.text(session.integer_part(x)) + '\n');
    session.digits(x, first_, count_, sink);
  }

  std::string expression_;
  std::uint64_t count_ = 0;
  std::uint64_t first_ = 1;
  bool unsigned_ = false;
};

}  // namespace

std::unique_ptr<Command> make_digits() { return std::make_unique<Digits>(); }

}  // namespace primrec::driver
