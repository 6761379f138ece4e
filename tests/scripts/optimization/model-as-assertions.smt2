; The model gives a function also where only a soft constraint applies it.
(set-option :model-format assertions)
(declare-fun f (Int) Int)
(declare-const x Int)
(assert (= x 1))
(assert-soft (= (f x) 7))
(check-sat)
(get-model)
;> sat
;> (assert (= x 1))
;> (assert (= (f 1) 7))
