primrec_test(check primrec_lower primrec_plain)
