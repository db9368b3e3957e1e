#include "compiler/driver/cli/command.h"
#include "compiler/driver/cli/json.h"
#include "compiler/driver/cli/statements.h"

namespace primrec::driver {
namespace {

void print_class(Shell& shell, const check::Statement& statement) {
  const check::Definition& definition = *statement.value;
  shell.line = syntax::line_of(definition.places.empty() ? statement.span : definition.places.front());
  if (shell.settings().json) {
    shell.print(check::class_of(definition), ",\"name\":" + json_string(definition.name));
  } else {
    shell.print(definition.name + ": " + check::class_of(definition));
  }
}

class Check : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operands("FILE", "A .pr or .mgrf file", paths_, Need::required);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    for (const check::Statement& statement : load_files(shell, paths_))
      if (statement.kind == check::Statement::Kind::definition) print_class(shell, statement);
  }

  std::vector<std::string> paths_;
};

}  // namespace

std::unique_ptr<Command> make_check() { return std::make_unique<Check>(); }

}  // namespace primrec::driver
