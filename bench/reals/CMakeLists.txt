primrec_bench(reals)
primrec_peer(reals real_expressions primrec_arb)
