; expect: unsat
; with: checked
(declare-datatype N ((z) (s (p N))))
(declare-fun add (N N) N)
(assert (forall ((y N)) (= (add z y) y)))
(assert (forall ((x N) (y N)) (= (add (s x) y) (s (add x y)))))
(assert (not (forall ((x N) (y N)) (= (add x y) (add y x)))))
(check-sat)
