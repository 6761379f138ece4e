; expect: sat sat unsat sat unsat sat unsat
; with: checked
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-fun len (L) Int)
(declare-fun top (L) Int)
(declare-const x L)
(assert (= (len nil) 0))
(assert (forall ((h Int) (t L)) (= (len (cons h t)) (+ 1 (len t)))))
(assert (forall ((h Int) (t L)) (= (top (cons h t)) h)))
(check-sat-assuming ((= (len x) 3)))
; No equation covers this point.
(check-sat-assuming ((= (top nil) 7) (= (top x) 8)))
(check-sat-assuming ((= (len x) 1) (= (top x) 2) (distinct x (cons 2 nil))))
(push 1)
; Equations may overlap where they agree.
(assert (forall ((h Int)) (= (top (cons h nil)) h)))
(check-sat)
(assert (forall ((t L)) (= (top (cons 1 t)) 2)))
(check-sat-assuming ((= (top (cons 1 x)) (len x))))
(pop 1)
(check-sat)
(assert (= (len nil) 1))
(check-sat)
