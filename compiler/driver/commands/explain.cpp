#include "compiler/explain/explain.h"

#include "compiler/driver/cli/command.h"
#include "compiler/driver/commands/emit_word.h"
#include "compiler/expand/expand.h"
#include "compiler/ir/print.h"
#include "compiler/lower/lower.h"

namespace primrec::driver {
namespace {

using check::Definition;

ir::Function closed_form(Workspace& workspace, const Definition& subject) {
  return workspace.optimizer().closed_form(lower::lower(subject));
}

ir::Function optimized(Workspace& workspace, const Definition& subject) {
  return workspace.optimizer().optimize(lower::lower(subject));
}

explain::Naming naming_of(const Definition& subject) {
  explain::Naming naming;
  naming.function = !subject.name.empty() ? subject.name : subject.parameters.empty() ? "value" : "f";
  for (const check::Parameter& parameter : subject.parameters) naming.parameters.push_back(parameter.name);
  naming.place = syntax::place_of;
  return naming;
}

std::string emit_term(Workspace& workspace, const Definition& subject) {
  std::string text;
  workspace.statement(
      subject.places.empty() ? syntax::Span{} : subject.places.front(),
      [&](runtime::Context& context) { text = expand::pure_terms(context, workspace.optimizer(), subject); });
  return text;
}

struct Form {
  std::string_view name;
  std::string (*emit)(Workspace&, const Definition&);
};

constexpr Form forms[] = {
    {"source",
     [](Workspace& workspace, const Definition& subject) {
       return explain::as_source(closed_form(workspace, subject), naming_of(subject));
     }},
    {"ir", [](Workspace& workspace,
              const Definition& subject) { return ir::print(optimized(workspace, subject)); }},
    {"dot",
     [](Workspace& workspace, const Definition& subject) {
       return explain::as_dot(closed_form(workspace, subject), naming_of(subject));
     }},
    {"llvm",
     [](Workspace& workspace, const Definition& subject) {
       return engine::native_listing(optimized(workspace, subject), engine::Listing::llvm);
     }},
    {"asm",
     [](Workspace& workspace, const Definition& subject) {
       return engine::native_listing(optimized(workspace, subject), engine::Listing::assembly);
     }},
    {"term", emit_term},
    {"word", emit_word},
};

class Explain : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operand("EXPR", "A function or a number", expression_);
    std::vector<std::string_view> names;
    std::string help = "One of";
    for (const Form& form : forms) {
      names.push_back(form.name);
      help.append(names.size() == 1 ? " " : ", ").append(form.name);
    }
    arguments.option("--emit", "FORM", help + ". Default: source",
                     [this, names](const std::string& text) { form_ = &forms[read_choice(text, names)]; });
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    Workspace& workspace = shell.workspace();
    const check::Statement checked = workspace.expression(expression_);
    workspace.statement(checked.span, [&](runtime::Context&) {
      shell.print(form_->emit(workspace, *workspace.subject_of(checked)));
    });
  }

  std::string expression_;
  const Form* form_ = forms;
};

}  // namespace

std::unique_ptr<Command> make_explain() { return std::make_unique<Explain>(); }

}  // namespace primrec::driver
