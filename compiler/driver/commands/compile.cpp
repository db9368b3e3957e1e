#include <algorithm>
#include <unordered_set>

#include "compiler/aot/library.h"
#include "compiler/driver/cli/command.h"
#include "compiler/driver/cli/statements.h"
#include "compiler/driver/files.h"
#include "compiler/syntax/refusal.h"

namespace primrec::driver {
namespace {

using check::DefinitionPtr;

class Compile : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operand("FILE", "A .pr or .mgrf file. Default: the definitions already loaded", path_,
                      Need::optional);
    arguments.option(
        "-o,--output", "OUTPUT", "libNAME.so, or NAME.o for an object file. NAME.h is written beside it",
        [this](const std::string& path) { request_.output = path; }, Need::required);
    arguments.option("--prefix", "PREFIX", "Start each symbol with PREFIX_. Default: NAME",
                     [this](const std::string& prefix) { request_.prefix = prefix; });
    arguments.list("--export", "NAME",
                   "Export only these. Default: each definition of the file and its imports", names_);
    arguments.option("--cpu", "CPU", "baseline (the default), or native to tune the code for this processor",
                     [this](const std::string& text) {
                       request_.cpu =
                           static_cast<codegen::Target::Cpu>(read_choice(text, {"baseline", "native"}));
                     });
    arguments.flag("--python", "Also write a Python module, NAME.py", request_.python);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    // --export takes the words up to the next flag, and no name has a point in it.
    if (path_.empty() && names_.size() > 1 && names_.back().find('.') != std::string::npos) {
      path_ = names_.back();
      names_.pop_back();
    }
    try {
      const aot::Layout layout = aot::lay_out(request_);
      for (const aot::OutputFile& file : build(shell, layout, load(shell)))
        replace_file(file.path, file.bytes, file.executable);
      if (layout.module_renamed)
        shell.note({}, "the Python module is '" + layout.python_module +
                           "', since Python gives the library's own name another meaning");
    } catch (const aot::BuildError& error) {
      throw Failure(Error::Kind::file, {}, error.what());
    }
  }

  // The definitions to export.
  std::vector<DefinitionPtr> load(Shell& shell) const {
    check::Environment& environment = shell.workspace().environment();
    std::unordered_set<DefinitionPtr> preloaded;
    if (!path_.empty()) {
      for (const DefinitionPtr& definition : environment.definitions()) preloaded.insert(definition);
      load_files(shell, {path_});
    }
    if (!names_.empty()) return named(environment);
    std::vector<DefinitionPtr> definitions = environment.definitions();
    std::erase_if(definitions,
                  [&](const DefinitionPtr& definition) { return preloaded.contains(definition); });
    if (definitions.empty() && path_.empty()) throw UsageError("nothing to compile: name a FILE");
    if (definitions.empty())
      throw Failure(Error::Kind::program, {}, "'" + path_ + "' has no definition to export");
    return definitions;
  }

  std::vector<DefinitionPtr> named(check::Environment& environment) const {
    std::vector<DefinitionPtr> definitions;
    for (const std::string& name : names_) {
      const DefinitionPtr definition = environment.find(name);
      if (!definition || definition->name != name)
        throw UsageError("--export: there is no definition of " + syntax::quote(name));
      if (std::ranges::count(definitions, definition) == 0) definitions.push_back(definition);
    }
    return definitions;
  }

  std::vector<aot::OutputFile> build(Shell& shell, const aot::Layout& layout,
                                     const std::vector<DefinitionPtr>& definitions) const {
    std::vector<aot::OutputFile> files;
    shell.workspace().statement({}, [&](runtime::Context& context) {
      try {
        files = aot::compile_library(request_, layout, definitions, shell.workspace().optimizer());
      } catch (const aot::BuildError&) {
        context.poll();  // an interrupt ends the linker too
        throw;
      }
      context.poll();
    });
    return files;
  }

  std::string path_;
  std::vector<std::string> names_;
  aot::Request request_;
};

}  // namespace

std::unique_ptr<Command> make_compile() { return std::make_unique<Compile>(); }

}  // namespace primrec::driver
