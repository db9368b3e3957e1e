#pragma once

#include "runtime/generalised/approximants.h"

namespace primrec::runtime::generalised {

// A naive GCN: binary digits that may each change a bounded number of times.
class Ngcn final : public Object {
 public:
  // `versions` takes i to the closure from m to version m of digit i. `changes` takes i to its bound.
  Ngcn(Value integer, Value versions, Value changes)
      : Object(Kind::other),
        integer_(std::move(integer)),
        versions_(std::move(versions)),
        changes_(std::move(changes)) {}

  const Value& integer() const { return integer_; }
  std::unique_ptr<Approximants> approximants() const;

 private:
  Value integer_;
  Value versions_;
  Value changes_;
};

}  // namespace primrec::runtime::generalised
