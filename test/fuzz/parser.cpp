#include "test/fuzz/properties.h"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes = primrec::fuzz::as_bytes(data, size);
  primrec::fuzz::parses_or_is_refused(bytes, "pipe");
  primrec::fuzz::splits_alike(bytes);
  return 0;
}
