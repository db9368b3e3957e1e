#pragma once

#include <string>
#include <vector>

#include "compiler/driver/cli/shell.h"

// The statements of files and of the REPL.
namespace primrec::driver {

// The file that a word of the command line names: `-` is the standard input.
std::string path_of(const std::string& operand);
// Adds the definitions of the files, and gives their statements. Throws the compile errors of them all.
std::vector<check::Statement> load_files(Shell& shell, std::vector<std::string> operands);
// The same, and then runs the statements.
void run_files(Shell& shell, const std::vector<std::string>& operands);

// Prints the value of an expression, and gives it.
Number print_expression(Shell& shell, const check::Statement& expression);
// Reports a false assertion, and throws any other failure.
void execute(Shell& shell, const check::Statement& statement);

}  // namespace primrec::driver
