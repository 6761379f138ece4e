; (List T) exists until a script declares its own, also as the field of a datatype, and again after a pop.
(push 1)
(declare-datatype Rose ((rose (kids (List Rose)))))
(declare-const r Rose)
(assert (= (kids r) (insert r nil)))
(check-sat)
;> unsat
(pop 1)
(push 1)
(declare-const l (List Int))
(assert (= l (insert 1 nil)))
(check-sat)
(get-value (l (head l) (is-nil (tail l))))
;> sat
;> ((l (insert 1 (as nil (List Int)))) ((head l) 1) ((is-nil (tail l)) true))
(pop 1)
(declare-datatype List ((nil) (cons (head Bool) (tail List))))
(assert (head (cons false nil)))
(check-sat)
;> unsat
