; expect: sat
; The search must not flee from a constructor that it has ruled out to ever larger values.
(declare-datatypes ((S0 0)(S1 0)) (((c0_0)(c0_1 (s0_1_0 S0) (s0_1_1 S0)))((c1_0 (s1_0_0 S0))(c1_1 (s1_1_0 S1))(c1_2 (s1_2_0 S0)))))
(define-funs-rec ((m0 ((v S0)) Int)(m1 ((v S1)) Int)) ((match v ((c0_0 0)((c0_1 w0 w1) (+ (+ 1 (m0 w0)) (m0 w1)))))(match v (((c1_0 w0) (+ (- 1) (m0 w0)))((c1_1 w0) 2)((c1_2 w0) (+ 0 (m0 w0)))))))
(assert (not (exists ((v0 S1)) (and true (<= (+ (- 2) (* 1 (dt.length v0))) 0) (= (+ (- 3) (* 1 (dt.length (c1_1 v0)))) 0) (exists ((v1 S1)) (and true (not (and true ((_ is c1_1) (ite ((_ is c1_1) v0) (s1_1_0 v0) v1)) (not (= v0 (c1_1 (c1_1 v1)))))) (not (= (+ 0 (* 1 (_size v0)) (* (- 2) (dt.length (c1_2 c0_0)))) 0))))))))
(check-sat)
