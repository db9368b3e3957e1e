#pragma once

#include <string>
#include <string_view>

namespace primrec::driver {

// Writes everything, or returns the errno of the write that failed. Otherwise 0.
int write_fully(int descriptor, std::string_view bytes);

// Afterwards the file holds all the bytes or is as it was, and keeps its permissions. A link is followed, and
// a device or a pipe is simply written to. Throws Failure.
void replace_file(const std::string& path, std::string_view bytes, bool executable = false);

}  // namespace primrec::driver
