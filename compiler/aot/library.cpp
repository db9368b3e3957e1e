#include "compiler/aot/library.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "compiler/aot/bindings.h"
#include "compiler/aot/linker.h"
#include "compiler/aot/object_code.h"
#include "compiler/lower/lower.h"
#include "compiler/syntax/refusal.h"
#include "compiler/syntax/unicode.h"
#include "runtime/support/stack.h"

namespace primrec::aot {
namespace {

namespace fs = std::filesystem;

// Without `.so`, `.so.1.2` or `.o`; empty if it has none of them.
std::string stem_of(const std::string& file) {
  if (file.ends_with(".o")) return file.substr(0, file.size() - 2);
  const std::string unversioned = file.substr(0, file.find_last_not_of(".0123456789") + 1);
  const bool is_shared =
      unversioned.ends_with(".so") && (unversioned == file || file[unversioned.size()] == '.');
  return is_shared ? unversioned.substr(0, unversioned.size() - 3) : "";
}

std::string checked_prefix(const std::optional<std::string>& chosen, const std::string& name) {
  std::string prefix = chosen.value_or(c_identifier(name));
  if (prefix.ends_with('_')) prefix.pop_back();
  const char* advice = chosen ? "" : "; choose one with --prefix";
  if (prefix.empty() || prefix != c_identifier(prefix) || prefix[0] == '_' || syntax::is_digit(prefix[0]))
    throw BuildError(fmt::format("the prefix {} must be a C identifier that starts with a letter{}",
                                 syntax::quote(prefix), advice));
  for (const char* reserved : {"primrec", "primrec_apply", "primrec_kernel", "primrec_library"})
    if (prefix == reserved)
      throw BuildError(fmt::format("the prefix '{}' belongs to the runtime{}", prefix, advice));
  return prefix;
}

// Found now, so that no file is replaced unless all can be.
void require_writable(const fs::path& path) {
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  std::error_code ignored;
  const bool is_allowed =
      access((folder / "").c_str(), W_OK) == 0 && (access(path.c_str(), W_OK) == 0 || errno == ENOENT);
  if (const int error = !is_allowed ? errno : fs::is_directory(path, ignored) ? EISDIR : 0)
    throw BuildError(fmt::format("cannot write '{}': {}", path.string(), std::strerror(error)));
}

}  // namespace

Layout lay_out(const Request& request) {
  const fs::path output = request.output;
  Layout layout;
  layout.file = output.filename();
  layout.is_shared = !layout.file.ends_with(".o");
  const std::string stem = stem_of(layout.file);
  if (stem.empty())
    throw BuildError("the output must be named libNAME.so or NAME.o, not " + syntax::quote(request.output));
  const std::string name =
      layout.is_shared && stem.starts_with("lib") && stem != "lib" ? stem.substr(3) : stem;
  layout.prefix = checked_prefix(request.prefix, name);
  layout.header = output.parent_path() / (name + ".h");
  require_writable(output);
  require_writable(layout.header);
  if (!request.python) return layout;

  if (!layout.is_shared) throw BuildError("--python needs a shared library, not an object file");
  std::string module = c_identifier(name);
  if (syntax::is_digit(module[0])) module = layout.prefix;
  // Python takes NAME.so for an extension of its own.
  layout.module_renamed = python_reserves(module) || layout.file == module + ".so";
  layout.python_module = output.parent_path() / (module + (layout.module_renamed ? "_lib.py" : ".py"));
  require_writable(layout.python_module);
  return layout;
}

std::vector<OutputFile> compile_library(const Request& request, const Layout& layout,
                                        std::span<const check::DefinitionPtr> definitions,
                                        optimize::Optimizer& optimizer) {
  const Interface interface = make_interface(layout.prefix, definitions);
  std::vector<OutputFile> files = {{layout.header, c_header(interface, layout.file)}};
  if (request.python) files.push_back({layout.python_module, python_module(interface, layout.file)});

  std::vector<ir::Function> functions;
  for (const check::DefinitionPtr& definition : definitions)
    functions.push_back(optimizer.optimize(lower::lower(*definition)));
  std::string object;
  // LLVM recurses deeply.
  on_new_stack([&] { object = object_code(interface, functions, request.cpu); });
  // First, since a full disk is most likely to refuse it, and the header should then stay as it is.
  files.insert(files.begin(), {request.output,
                               layout.is_shared ? link_shared(interface, object, layout.file)
                                                : link_relocatable(interface, object),
                               layout.is_shared});
  return files;
}

}  // namespace primrec::aot
