; Calls of a large definition stay folded inside others, and mean the same.
(define-fun big ((x Int) (unused Bool)) Int
  (+ (* 2 x) (* 3 x) (* 4 x) (* 5 x) (* 6 x) (* 7 x) (* 8 x) (* 9 x) (* 10 x) (* 11 x) (* 12 x) (* 13 x) (* 14 x) (* 15 x) (* 16 x) (* 17 x) (* 18 x) (* 19 x) (* 20 x) (* 21 x) (* 22 x) (* 23 x) (* 24 x) (* 25 x) (* 26 x) (* 27 x) (* 28 x) (* 29 x) (* 30 x) (* 31 x) (* 32 x) (* 33 x) (* 34 x) (* 35 x) (* 36 x) (* 37 x) (* 38 x) (* 39 x)))
(define-fun twice ((x Int)) Int (big (big x true) (> x 0)))
(define-fun positive ((x Int)) Bool (forall ((y Int)) (=> (> y x) (> (twice y) 0))))
(define-const closed Int (big 1 (exists ((y Int)) (= (twice y) 0))))
(define-const named Bool (! (exists ((y Int)) (= (big y true) 1)) :named divisible))
(define-fun-rec down ((n Int)) Int (ite (<= n 0) 1 (big (down (- n 1)) false)))
(define-fun pick (par (a) (((x Int) (v a) (w a)) a)) (ite (> (twice x) 0) v w))
(check-sat-assuming ((distinct (twice 1) (* 779 779))))
(check-sat-assuming ((not (and (positive 0) (not (positive (- 2))) (= closed 779) (= (down 2) (twice 1)) (pick 1 true false)))))
(check-sat-assuming (divisible))
(check-sat)
; expect: unsat unsat unsat sat
