; expect: unsat sat unsat sat
; A list of n cells without b is all a, however long it is.
(declare-datatype W ((end) (a (after-a W)) (b (after-b W))))
(define-fun-rec bs ((w W)) Int (match w ((end 0) ((a r) (bs r)) ((b r) (+ 1 (bs r))))))
(define-fun-rec balance ((w W)) Int (match w ((end 0) ((a r) (- (balance r) 1)) ((b r) (+ 1 (balance r))))))
(declare-const x W)
(declare-const y W)
(assert (and (distinct x y) (= (_size x) (_size y))))
(check-sat-assuming ((= 0 (bs x) (bs y))))
(check-sat-assuming ((= 1 (bs x) (bs y)) (> (_size x) 300)))
(check-sat-assuming ((= 0 (balance x)) (= 0 (mod (_size x) 2))))
(check-sat-assuming ((= (- 7) (balance x) (balance y))))
