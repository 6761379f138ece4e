; expect: sat
; The terms hold (< 0 x), which the script's own < must not capture in an export.
(declare-const x Int)
(define-fun < ((a Int) (b Int)) Bool false)
(assert (> x 0))
(check-sat)
