#pragma once

#include <memory>
#include <string>
#include <vector>

#include "compiler/check/body.h"

namespace primrec::lower {

// One call of a definition, and the clause that it matched.
struct Frame {
  const check::Definition* definition = nullptr;
  const check::Clause* clause = nullptr;
  std::vector<runtime::Value> arguments = {};
  std::vector<runtime::Value> variables = {};  // of the patterns

  // Those of a recursive call.
  std::vector<runtime::Value> arguments_back_by(std::uint64_t distance) const;
};

// An expression part of the way to its value.
struct TraceTerm {
  enum class Form : std::uint8_t {
    value,
    operation,    // the built-in or conditional `node` on the parts
    call,         // the frame's definition on the parts
    application,  // the function `node` on the parts
    opaque,       // `node`, which is evaluated in one step
  };

  Form form = Form::value;
  runtime::Value value = {};
  std::shared_ptr<const Frame> frame = {};
  check::NodeId node = 0;
  std::vector<TraceTerm> parts = {};

  const check::Node& source() const { return frame->clause->tree[node]; }
};

// In the language's syntax, cut short if long.
std::string to_text(const TraceTerm& term);

}  // namespace primrec::lower
