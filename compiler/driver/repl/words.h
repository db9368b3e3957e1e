#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "compiler/driver/cli/arguments.h"

// Turns what follows a :command into the words that its subcommand would get from a shell.
namespace primrec::driver {

// Up to a `#` that starts a word outside quotes.
std::string_view without_comment(std::string_view text);

// Splits at spaces outside quotes and brackets, and drops the quotes. Throws UsageError if one stays open.
std::vector<std::string> split_words(std::string_view text);

// Joins the words before the first flag into one expression. With a `count_flag`, a number that stands by
// itself after the expression is that flag's value, so `pi 20` means `pi -n 20`.
void join_expression(std::vector<std::string>& words, const Arguments& arguments, const char* count_flag);

// Spells out a leading `~/`.
std::string with_home(std::string_view path);
// One path, which may have spaces without quotes, and may start with `~/`.
std::string path_in(std::string_view text);

}  // namespace primrec::driver
