; expect: unsat unknown unsat unsat
; with: checked
(set-option :smt.mbqi false)
(declare-fun times (Int Int) Int)
(assert (forall ((x Int) (y Int)) (! (= (times x y) (* x y)) :pattern ((times x y)))))
(declare-const a Int)
(declare-const b Int)
(check-sat-assuming ((> a 1) (> b 1) (<= (times b a) a)))
(check-sat-assuming ((> a 1) (> b 0) (<= (times b a) a)))
(declare-const c Int)
(check-sat-assuming ((distinct (times (times a b) c) (times a (times b c)))))
(declare-fun plus (Int Int) Int)
(assert (forall ((x Int) (y Int)) (! (= (plus x y) (+ x y)) :pattern ((plus x y)))))
(check-sat-assuming ((distinct (times (plus a b) c) (plus (times c a) (times b c)))))
