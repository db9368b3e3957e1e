primrec_add_library(tuned ../digit_functions/functions.pr CPU native)
primrec_add_library(small small.pr)
# A shared library too, so that both calls cross the same boundary.
add_library(plain_small SHARED plain/small.c)
target_link_libraries(plain_small PRIVATE m)
set_target_properties(plain_small PROPERTIES C_VISIBILITY_PRESET default)

primrec_bench(library primrec_driver tuned small plain_small)
