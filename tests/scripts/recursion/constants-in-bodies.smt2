; expect: unsat sat
(declare-datatype N ((z) (s (p N))))
(declare-const c Int)
(declare-const x N)
(declare-fun g (N) Int)
(define-fun-rec f ((n N)) Int (match n ((z (+ c 1)) ((s m) (+ (g m) (f m))))))
(check-sat-assuming ((= c (f z))))
(assert (= c (f x)))
(check-sat)
