#include "compiler/driver/cli/command.h"
#include "compiler/driver/commands/plot.h"
#include "compiler/driver/files.h"
#include "runtime/generalised/approximants.h"

namespace primrec::driver {
namespace {

class Sequence : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operand("EXPR", "A number of any class", expression_);
    arguments.count("-n", "COUNT", "How many rationals", count_, Need::required);
    arguments.option("--svg", "FILE", "Also plot them, with their error band or their jumps",
                     [this](const std::string& path) { plot_path_ = path; });
    declare_notation(arguments, settings);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    shell.with_value(expression_, [&](const Number& x) {
      const auto& number = Workspace::state_of(x);
      shell.workspace().statement(number.place, [&](runtime::Context& context) {
        Plot plot = {expression_, number.type};
        const auto approximants = runtime::approximants_of(context, number.value);
        for (std::uint64_t printed = 0; printed < count_; ++printed) {
          const runtime::Value element = approximants->next(context);
          shell.print_number(Workspace::exact_number(element));
          if (plot_path_) plot.add(context, element);
        }
        if (plot_path_) replace_file(*plot_path_, as_svg(context, plot));
      });
    });
  }

  std::string expression_;
  std::uint64_t count_ = 0;
  std::optional<std::string> plot_path_;
};

}  // namespace

std::unique_ptr<Command> make_sequence() { return std::make_unique<Sequence>(); }

}  // namespace primrec::driver
