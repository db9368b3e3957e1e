#pragma once

#include <string>
#include <vector>

#include "compiler/check/definition.h"
#include "runtime/support/context.h"

namespace primrec::driver {

// The start of a number's sequence.
struct Plot {
  std::string title;
  check::Type type;
  std::vector<runtime::Value> elements = {};
  runtime::Charge charge = {};

  void add(runtime::Context& context, const runtime::Value& element);
};

// Partial sums get the band that holds their limit. An NGCN or a GCN has none, and gets a panel of its jumps.
std::string as_svg(runtime::Context& context, const Plot& plot);

}  // namespace primrec::driver
