; expect: unsat unknown unsat unsat unsat
(set-option :smt.mbqi false)
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-fun len (L) Int)
(declare-fun p (Int) Bool)
(declare-fun q (Int) Bool)
(declare-const l L)
; This stands in the way of every model, so only matching can answer.
(assert (forall ((x Int)) (! (q x) :pattern ((q x)))))
(push 1)
; The term that the pattern waits for comes from the tester.
(assert (forall ((h Int) (t L)) (= (len (cons h t)) (+ 1 (len t)))))
(assert (and ((_ is cons) l) (= (len l) (len (tl l)))))
(check-sat)
(pop 1)
(push 1)
(assert (forall ((x Int)) (! (and (p x) (> (len (cons x nil)) 0)) :no-pattern (p x))))
(assert (not (p 3)))
(check-sat)
(assert (= (len (cons 3 nil)) 1))
(check-sat)
(pop 1)
(push 1)
; Variables that equations define need no pattern.
(assert (forall ((x Int) (y Int)) (=> (and (= x (len l)) (= (+ x 1) y)) (< y x))))
(check-sat)
(pop 1)
; A quantifier that counts both ways, inside an instance.
(assert (forall ((k L)) (! (= (> (len k) 0) (exists ((x Int)) (p x))) :pattern ((len k)))))
(assert (and (> (len l) 0) (= (len nil) 0)))
(check-sat)
;! the patterns give no further instance
