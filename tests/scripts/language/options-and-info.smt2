(set-option :print-success true)
(set-option :random-seed 7)
(get-option :random-seed)
(set-option :no-such-option 1)
(set-option :produce-models 3)
(set-logic NO_SUCH_LOGIC)
(get-proof)
(push 2)
(get-info :assertion-stack-levels)
(get-info :name)
(pop 3)
(check-sat)
(exit)
(check-sat)
;> success
;> success
;> 7
;> unsupported
;> (error "input:5:29: expected true or false")
;> success
;> unsupported
;> success
;> (:assertion-stack-levels 2)
;> (:name "rdt-cdcl")
;> (error "input:11:1: cannot pop 3 of 2 scopes")
;> sat
;> success
