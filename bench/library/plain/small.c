#include "small.h"

#include <math.h>

uint64_t plain_product(uint64_t a, uint64_t b) { return a * b; }

uint64_t plain_cantor(uint64_t a, uint64_t b) { return (a + b) * (a + b + 1) / 2 + a; }

uint64_t plain_mix(uint64_t a, uint64_t b) {
  for (uint64_t i = 0; i < 4; ++i) a = (a * 31 + b + i) % 65521;
  return a;
}

uint64_t plain_steps(uint64_t a, uint64_t b) {
  uint64_t x = a;
  for (uint64_t i = 0; i < a % 8; ++i) x = (x * 31 + b + i) % 65521;
  return x;
}

uint64_t plain_root(uint64_t a, uint64_t b) { return (uint64_t)sqrt((double)(a + b)); }
