primrec_bench(planes primrec_real)
