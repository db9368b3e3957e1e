#include "runtime/library/loan.h"

#include <utility>

namespace primrec::runtime::library {
namespace {

constexpr std::size_t place_count = 61;
constinit Loan::Place places[place_count];

// Unlike a static object's destructor, this runs after those of the host, which may still call the library.
[[gnu::destructor]] void empty_pool() {
  for (Loan::Place& place : places) {
    if (!place.take()) continue;
    delete std::exchange(place.handle, nullptr);
    place.leave();
  }
}

Loan::Place* take_place() {
  // Threads' stacks lie far apart, so each tends to find the same place free every time.
  const auto first =
      static_cast<std::uint32_t>(reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) >> 20);
  for (std::uint32_t tried = 0; tried < place_count; ++tried)
    if (Loan::Place& place = places[(first + tried) % place_count]; place.take()) return &place;
  return nullptr;
}

}  // namespace

Handle* new_handle() noexcept {
  try {
    return new Handle;
  } catch (...) {
    return nullptr;
  }
}

Loan::Loan() : place_(take_place()) {
  handle_ = place_ && place_->handle ? place_->handle : new_handle();
  if (place_) place_->handle = handle_;
}

Loan::~Loan() {
  if (place_) {
    place_->leave();
  } else {
    delete handle_;
  }
}

}  // namespace primrec::runtime::library
