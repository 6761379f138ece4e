; expect: unsat
; Projections with a disequality must come from finitely many cones.
(declare-datatypes ((S0 0)(S1 0)) (((c0_0)(c0_1))((c1_0 (s1_0_0 S0) (s1_0_1 S0))(c1_1)(c1_2 (s1_2_0 S1)))))
(define-funs-rec ((m0 ((v S0)) Int)(m1 ((v S1)) Int)) ((match v ((c0_0 0)(c0_1 (- 1))))(match v (((c1_0 w0 w1) (+ (+ 0 (m0 w0)) (m0 w1)))(c1_1 1)((c1_2 w0) (+ 1 (m1 w0)))))))
(assert (not (exists ((v0 S1)) (and true (= v0 v0) (= v0 v0) (not (exists ((v1 S1)) (and true (= (+ 0 (* 1 (_size v1)) (* (- 1) (_size v0))) 0) (not (exists ((v2 S1)) (and true (= v0 v1) (= (+ 0 (* 1 (dt.length v2)) (* (- 1) (dt.length c1_1))) 0) (not (= v2 v0))))))))))))
(check-sat)
