(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec len ((l L)) Int (match l ((nil 0) ((cons h t) (+ 1 (len t))))))
(define-fun-rec within ((l L) (n Int)) Bool (match l ((nil true) ((cons h t) (and (<= 0 h) (< h n) (within t n))))))
(define-fun-rec spares ((q Int) (d Int) (l L)) Bool
  (match l ((nil true) ((cons h t) (and (distinct h q) (distinct h (+ q d)) (distinct h (- q d)) (spares q (+ d 1) t))))))
(define-fun-rec peaceful ((l L)) Bool (match l ((nil true) ((cons h t) (and (spares h 1 t) (peaceful t))))))
; Twelve queens. The conjuncts that rule out most candidates come last.
(prove (forall ((l L)) (not (and (peaceful l) (within l 12) (= (len l) 12)))))
; A list of large numbers that only equations name.
(define-fun-rec has ((l L) (x Int)) Bool (match l ((nil false) ((cons h t) (or (= h x) (has t x))))))
(define-fun-rec has-powers ((l L) (x Int) (n Int)) Bool (or (<= n 0) (and (has l x) (has-powers l (* 7 x) (- n 1)))))
(prove (forall ((l L)) (not (and (has-powers l 1000 12) (peaceful l)))))
; Below zero `pad` has no end. Lazy evaluation does not notice that, and strict evaluation would never return.
(define-fun-rec pad ((n Int) (l L)) L (ite (= n 0) l (cons 0 (pad (- n 1) l))))
(prove (forall ((n Int)) (not (and (> (* n n) 3) ((_ is cons) (pad n nil)) (or (< n 0) (> n 5))))))
