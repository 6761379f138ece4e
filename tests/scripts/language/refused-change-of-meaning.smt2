; expect: error unknown unknown sat
; Not even unsat is certain afterwards, and a pop does not help.
(push 1)
(set-option :selector-semantics lazy)
(pop 1)
(check-sat)
(assert false)
(check-sat)
(reset)
(check-sat)
