;> sat
;> (covers 0)
; The two sets are all that there are if the sort has one value, so the call has no value of its own.
(declare-sort U 0)
(define-sort A () (Array (Set U) Int))
(define-fun-rec covers ((n Int)) Bool
  (ite (> n 0) (covers (- n 1))
    (= ((as const A) 1) (store (store ((as const A) 0) ((as const (Set U)) false) 1) ((as const (Set U)) true) 1))))
(check-sat)
(simplify (covers 0))
