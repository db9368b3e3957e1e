#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static inline void expect(int holds, const char* claim, int line) {
  if (holds) return;
  fprintf(stderr, "line %d: it is not true that %s\n", line, claim);
  exit(EXIT_FAILURE);
}

#define EXPECT(claim) expect((claim) != 0, #claim, __LINE__)
