primrec_component(syntax primrec_support fmt::fmt)
