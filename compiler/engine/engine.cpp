#include "compiler/engine/engine.h"

#include "compiler/codegen/listing.h"
#include "compiler/engine/unit.h"
#include "runtime/support/stack.h"

namespace primrec::engine {

struct Engine::State : Registry {
  using Registry::Registry;
};

Engine::Engine(Mode mode) : state_(std::make_shared<State>(mode)) {}

// The units hold the registry, so it must let go of them.
Engine::~Engine() {
  const std::lock_guard lock(state_->mutex);
  state_->units.reset();
}

runtime::Ref<const runtime::Code> Engine::load(const ir::Function& function) {
  return state_->load(function);
}

void Engine::age() {
  const std::lock_guard lock(state_->mutex);
  state_->units->age();
}

double Engine::compile_seconds() const { return state_->compile_seconds; }

std::string native_listing(const ir::Function& function, Listing listing) {
  std::string text;
  on_new_stack([&] {
    text = listing == Listing::llvm ? codegen::llvm_listing(function) : codegen::assembly_listing(function);
  });
  return text;
}

}  // namespace primrec::engine
