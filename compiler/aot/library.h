#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "compiler/aot/tools.h"
#include "compiler/check/definition.h"
#include "compiler/codegen/target.h"
#include "compiler/optimize/pipeline.h"

// Compiles definitions ahead of time, into a library that needs no compiler.
namespace primrec::aot {

struct Request {
  std::string output;  // libNAME.so, with or without a version, or NAME.o
  std::optional<std::string> prefix;
  codegen::Target::Cpu cpu = codegen::Target::Cpu::baseline;
  bool python = false;
};

// The names that follow from a request.
struct Layout {
  bool is_shared = true;
  std::string file;  // of the library, without its folder
  std::string prefix;
  std::string header;
  std::string python_module;    // empty unless it is asked for
  bool module_renamed = false;  // Python would not find it under the library's name
};

struct OutputFile {
  std::string path;
  std::string bytes;
  bool executable = false;
};

// Throws BuildError for a request that cannot be met, or files that cannot be written.
Layout lay_out(const Request& request);

// The files to write, the library last. There is at least one definition. Throws BuildError, syntax::Refusal,
// and what the optimiser does.
std::vector<OutputFile> compile_library(const Request& request, const Layout& layout,
                                        std::span<const check::DefinitionPtr> definitions,
                                        optimize::Optimizer& optimizer);

}  // namespace primrec::aot
