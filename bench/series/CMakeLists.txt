primrec_bench(series)
primrec_peer(series arb_constants primrec_arb)
