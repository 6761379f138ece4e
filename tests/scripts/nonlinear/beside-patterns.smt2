; expect: unsat unknown
; with: checked
(set-option :smt.mbqi false)
(declare-fun times (Int Int) Int)
(assert (forall ((x Int) (y Int)) (! (= (times x y) (* x y)) :pattern ((times x y)))))
(declare-const a Int)
(declare-const b Int)
(check-sat-assuming ((> a 1) (> b 1) (<= (times b a) a)))
(check-sat-assuming ((> a 1) (> b 0) (<= (times b a) a)))
