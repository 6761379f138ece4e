; expect: error error sat
(declare-sort P 2)
(define-sort A (T) (P T T))
(define-sort B (T) (A (A T)))
(define-sort C (T) (B (B T)))
(define-sort D (T) (C (C T)))
(define-sort E (T) (D (D (D T))))
(declare-datatype Nest (par (T) ((flat) (nest (inner (Nest (Nest T)))))))
(check-sat)
;! this sort is beyond the limits
;! has infinitely many
