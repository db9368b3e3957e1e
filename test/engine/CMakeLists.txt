primrec_test(engine primrec_engine)
