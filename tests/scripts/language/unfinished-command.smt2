(check-sat)
(assert (and true
;> sat
;> (error "input:2:1: the input ends before this ( is closed")
