#include "compiler/aot/linker.h"

#include <dlfcn.h>
#include <unistd.h>

#include <cstdlib>
#include <iterator>
#include <sstream>

#include "compiler/aot/embedded.h"
#include "compiler/aot/tools.h"

namespace primrec::aot {
namespace {

// By their sonames, so that linking needs no development packages.
constexpr const char* dependencies[] = {PRIMREC_DEPENDENCIES};
// Empty for those in the usual places.
constexpr std::string_view dependency_folders[] = {PRIMREC_DEPENDENCY_FOLDERS};

// The variable names a program, or else holds a command such as "ccache cc".
std::vector<std::string> tool(const char* variable, const char* otherwise) {
  const char* chosen = std::getenv(variable);
  if (chosen && access(chosen, X_OK) == 0) return {chosen};
  std::istringstream text(chosen ? chosen : "");
  std::vector<std::string> words(std::istream_iterator<std::string>(text), {});
  return words.empty() ? std::vector<std::string>{otherwise} : words;
}

std::vector<std::string> symbols_of(const Interface& interface) {
  std::vector<std::string> symbols;
  for (const CommonFunction& function : common_functions())
    symbols.push_back(interface.symbol(function.name));
  for (const Export& exported : interface.exports)
    for (const Form form : exported.forms) symbols.push_back(interface.symbol(exported, form));
  return symbols;
}

// Links the object and the runtime into the file `linked`.
void link(const WorkFolder& folder, const std::string& object, const std::vector<std::string>& flags) {
  std::vector<std::string> command = tool("CC", "cc");
  command.insert(command.end(), {"-o", folder.path("linked"), folder.write("code.o", object),
                                 folder.write("libprimrec_runtime.a", runtime_archive())});
  command.insert(command.end(), flags.begin(), flags.end());
  run_tool(folder, command, "the linker", "CC");
}

}  // namespace

std::string link_shared(const Interface& interface, const std::string& object, const std::string& soname) {
  const WorkFolder folder;
  std::string script = "{ global:\n";
  for (const std::string& symbol : symbols_of(interface)) script += symbol + ";\n";
  script += "local: *; };\n";
  // -Wl would split a name at its commas.
  std::vector<std::string> flags = {"-shared",
                                    "-Xlinker",
                                    "-soname=" + soname,
                                    "-Xlinker",
                                    "--version-script=" + folder.write("exports", script),
                                    "-Wl,--gc-sections,--as-needed,-z,now,-z,relro,-z,noexecstack"};
  // A sanitised runtime finds the sanitizer in the host, and its reports need the symbols.
  if (!PRIMREC_IS_SANITIZED) flags.emplace_back("-Wl,--strip-all,-z,defs");
  for (const std::string_view directory : dependency_folders)
    if (!directory.empty()) flags.push_back("-L" + std::string(directory));
  for (const std::string library : dependencies) flags.push_back("-l:" + library);
  flags.insert(flags.end(), {"-lm", "-ldl", "-pthread"});
  link(folder, object, flags);
  return folder.read("linked");
}

std::string link_relocatable(const Interface& interface, const std::string& object) {
  const WorkFolder folder;
  std::string roots;
  std::string kept;
  for (const std::string& symbol : symbols_of(interface)) {
    roots += "EXTERN(" + symbol + ")\n";
    kept += symbol + "\n";
  }
  // With its groups dissolved, the final link cannot swap this copy of an inline function for another's.
  link(folder, object,
       {"-r", "-nostdlib", "-Wl,--gc-sections,--force-group-allocation,-u," + interface.symbol("free"),
        folder.write("roots", roots)});
  std::vector<std::string> command = tool("OBJCOPY", "objcopy");
  command.insert(command.end(),
                 {"--keep-global-symbols=" + folder.write("exports", kept), folder.path("linked")});
  run_tool(folder, command, "the object file editor", "OBJCOPY");
  return folder.read("linked");
}

std::string dependency_that_defines(const std::string& symbol) {
  for (const char* library : dependencies) {
    void* loaded = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    if (!loaded) continue;
    Dl_info found;
    const void* address = dlsym(loaded, symbol.c_str());
    const bool is_found = address && dladdr(address, &found) != 0;
    dlclose(loaded);
    if (is_found) return found.dli_fname;
  }
  return {};
}

}  // namespace primrec::aot
