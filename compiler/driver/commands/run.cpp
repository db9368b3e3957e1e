#include "compiler/driver/cli/command.h"
#include "compiler/driver/cli/statements.h"

namespace primrec::driver {
namespace {

class Run : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operands("FILE", "A .pr or .mgrf file", paths_, Need::required);
    declare_notation(arguments, settings);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override { run_files(shell, paths_); }

  std::vector<std::string> paths_;
};

}  // namespace

std::unique_ptr<Command> make_run() { return std::make_unique<Run>(); }

}  // namespace primrec::driver
