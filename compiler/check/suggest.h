#pragma once

#include <span>
#include <string>
#include <string_view>

namespace primrec::check {

// A hint for a name that means nothing here; empty if nothing is close. Earlier candidates win a tie.
std::string suggestion_for(std::string_view name, std::span<const std::string_view> candidates);

}  // namespace primrec::check
