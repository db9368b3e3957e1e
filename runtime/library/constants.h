#pragma once

namespace primrec::runtime::library {

// While any of these exists, `primrec_constants` holds its values. So loading a library runs none of its
// code, and unloading it leaves nothing behind.
class ConstantsInUse {
 public:
  ConstantsInUse();
  ConstantsInUse(const ConstantsInUse&) = delete;
  ConstantsInUse& operator=(const ConstantsInUse&) = delete;
  ~ConstantsInUse();
};

}  // namespace primrec::runtime::library
