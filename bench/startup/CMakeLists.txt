primrec_bench(startup)
primrec_peer(startup arb_pi_places primrec_arb)
