; expect: unsat
; With one leaf, only `last` is possible, and the size then determines the number in it.
(declare-datatype N ((z) (s (p N))))
(declare-datatype L ((last (final N)) (cons (hd N) (tl L)) (nil)))
(define-fun-rec flag ((n N)) Int (match n ((z (- 1)) ((s m) (- 1)))))
(define-fun-rec top ((l L)) Int (match l (((last n) (+ 2 (flag n))) ((cons n t) (+ (- 1) (flag n))) (nil 2))))
(declare-const x L)
(declare-const y L)
(assert (and (distinct x y) (= (_size x) (_size y)) (= (top x) (top y)) (= (dt.length x) 1)))
(check-sat)
