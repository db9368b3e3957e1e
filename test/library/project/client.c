#include <stdio.h>

#include "constants.h"
#include "scale.h"

int main(void) {
  uint64_t product;
  char* text;
  if (scale_times(NULL, 4, &product) || known_pi_decimal(NULL, 5, &text)) return 1;
  printf("%d %s\n", (int)product, text);
  known_free(text);
  return 0;
}
