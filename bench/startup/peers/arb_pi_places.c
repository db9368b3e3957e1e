// Prints pi to the given number of places.
#include <arb.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char** argv) {
  if (argc != 2) return EXIT_FAILURE;
  const slong places = atol(argv[1]);
  arb_t pi;
  arb_init(pi);
  arb_const_pi(pi, (slong)((double)places * 3.3219280949) + 64);
  puts(arb_get_str(pi, places + 1, ARB_STR_NO_RADIUS));
  return EXIT_SUCCESS;
}
