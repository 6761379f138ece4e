; Until its scope is popped, a refused assertion turns sat into unknown, and leaves unsat alone.
(declare-const ready Bool)
(push 1)
(assert (not raedy))
(check-sat)
(get-info :reason-unknown)
(get-model)
(check-sat-assuming (ready (not ready)))
(pop 1)
(check-sat)
(asert false)
(check-sat)
;> (error "input:4:14: unknown symbol raedy; did you mean ready?")
;> unknown
;> (:reason-unknown "part of the problem was refused at input:4:14: ...")
;> (
;> (define-fun ready () Bool ...)
;> )
;> unsat
;> sat
;> (error "input:11:2: unknown command asert; did you mean assert?")
;> unknown
;! (assert (not raedy))
;! ^
