primrec_component(words primrec_check primrec_exact fmt::fmt)
