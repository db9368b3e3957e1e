primrec_bench(goldbach)
primrec_peer(goldbach goldbach_sieve)
