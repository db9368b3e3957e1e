#include "compiler/driver/cli/command.h"
#include "compiler/driver/cli/json.h"
#include "compiler/driver/cli/statements.h"
#include "compiler/words/word.h"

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
    arguments.operands("FILE", "A .pr or .mgrf file", paths_, Need::optional);
    arguments.option("--word", "TEXT", "In place of files, print the class of one of the paper's words",
                     [this](const std::string& text) { word_ = text; });
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    if (paths_.empty() != word_.has_value()) throw UsageError("either FILE or --word TEXT is required");
    if (word_) return shell.print(words::read_word(*word_).is_signed ? "SPRCN" : "PRCN");
    for (const check::Statement& statement : load_files(shell, paths_))
      if (statement.kind == check::Statement::Kind::definition) print_class(shell, statement);
  }

  std::vector<std::string> paths_;
  std::optional<std::string> word_;
};

}  // namespace

std::unique_ptr<Command> make_check() { return std::make_unique<Check>(); }

}  // namespace primrec::driver
