(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec len ((l L)) Int (ite (= l nil) 0 (+ 1 ((_ len 0) (tl l)))))
(declare-const x Int)
(declare-const p Bool)
(declare-const q Bool)
(simplify (hd (cons x nil)) :som true)
(simplify (len (cons 1 (cons 2 nil))))
(simplify (hd nil))
(display (>= x (+ 1 1)))
(assert (and (=> p (= x 3)) (not q)))
(get-consequences (p) (x q (hd nil)))
(get-consequences (q) (x))
(check-sat-using (then simplify smt) :timeout 5)
(assert-not (> x x))
(declare-rel R (Int))
(declare-var v Int)
(rule (R v))
(query R)
;> x
;> 2
;> (hd nil)
;> (>= x (+ 1 1))
;> sat
;> (=> p (= x 3))
;> (=> true (not q))
;> unsat
;> sat
;> (error "...Horn clauses...")
;> unsupported
;> unsupported
;> unknown
