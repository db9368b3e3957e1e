#pragma once

#include "runtime/exact/integer.h"

namespace primrec::runtime {

// Stores a result in a frame. A big integer that dies by it lends its limbs to the next result, so a loop on
// big numbers works in place.
inline void overwrite(Context& context, Value& slot, Value result) {
  constexpr int most_spare_limbs = 1 << 14;
  if (slot.is(Object::Kind::integer) && slot.object()->unique() && !context.spare &&
      slot.as<BigInteger>().number->_mp_alloc <= most_spare_limbs) {
    context.spare = Ref<Object>::adopt(slot.object());
    slot.leak();
  }
  slot = std::move(result);
}

}  // namespace primrec::runtime
