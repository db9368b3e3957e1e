// Prints a number with Arb: arb_constants NAME PLACES THREADS
#include <arb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void root_of_two(arb_t x, slong bits) { arb_sqrt_ui(x, 2, bits); }

static void root_of_e_over_pi(arb_t x, slong bits) {
  arb_t pi;
  arb_init(pi);
  arb_const_e(x, bits);
  arb_const_pi(pi, bits);
  arb_div(x, x, pi, bits);
  arb_sqrt(x, x, bits);
  arb_clear(pi);
}

static const struct {
  const char* name;
  void (*compute)(arb_t, slong);
} numbers[] = {
    {"pi", arb_const_pi},           {"e", arb_const_e},       {"ln2", arb_const_log2},
    {"zeta3", arb_const_apery},     {"sqrt(2)", root_of_two}, {"sqrt(e/pi)", root_of_e_over_pi},
    {"catalan", arb_const_catalan},
};

int main(int argc, char** argv) {
  for (size_t i = 0; argc == 4 && i < sizeof numbers / sizeof *numbers; ++i) {
    if (strcmp(argv[1], numbers[i].name) != 0) continue;
    const slong places = atol(argv[2]);
    flint_set_num_threads(atoi(argv[3]));
    arb_t x;
    arb_init(x);
    numbers[i].compute(x, (slong)((double)places * 3.3219280948873626) + 64);
    return puts(arb_get_str(x, places + 1, ARB_STR_NO_RADIUS)) < 0;
  }
  fputs("usage: arb_constants NAME PLACES THREADS\n", stderr);
  return 2;
}
