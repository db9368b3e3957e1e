primrec_component(syntax primrec_stack fmt::fmt)
