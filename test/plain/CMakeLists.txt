primrec_component(plain)
# It counts in unary, so it is the one test library that is worth optimising.
target_compile_options(primrec_plain PRIVATE -O2)
