#pragma once

#include <memory>
#include <string>

#include "compiler/ir/expr.h"

namespace primrec::expand {

// The text of a .pr file, a definition a line. Each function is written once.
class TermFile {
 public:
  // No definition is called `reserved`.
  explicit TermFile(std::string reserved);
  ~TermFile();

  // Defines a result of `in_basic_operations` as a pure term, and gives its name.
  std::string add(const ir::Function& basic);
  // Defines a fresh name, with these parameters in brackets or with none, and gives the name.
  std::string define(const std::string& stem, const std::string& parameters, const std::string& value);

  const std::string& text() const;

 private:
  class Writer;
  std::unique_ptr<Writer> writer_;
};

}  // namespace primrec::expand
