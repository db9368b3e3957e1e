primrec_component(real primrec_digits PkgConfig::MPFR)
