// Two libraries in one C++ program.
#include <cstdio>

#include "other.h"
#include "sample.h"

int main() {
  uint64_t first = 0;
  uint64_t second = 0;
  char* text = nullptr;
  if (sample_mul(nullptr, 6, 7, &first) || other_mul(nullptr, 6, 7, &second)) return 1;
  if (sample_reciprocal_text(nullptr, "0", &text) != SAMPLE_ERROR) return 1;
  if (other_mixed_decimal(nullptr, 10, &text)) return 1;
  std::printf("%d %d %s\n", static_cast<int>(first), static_cast<int>(second), text);
  other_free(text);
}
