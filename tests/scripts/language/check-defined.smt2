; Kleene's connectives: a guard counts on either side, and so does an assertion.
(declare-datatype Nat ((zero) (s (p Nat))))
(declare-const x Nat)
(check-defined (= (p x) zero))
(get-value (x))
(check-defined (and (= (p x) zero) ((_ is s) x)))
(check-defined (=> (distinct x zero) (= (p x) zero)))
(check-defined (match x ((zero true) ((s y) (= y zero)))))
(check-defined (or (= (p x) zero) (not (= (p x) zero))))
(check-defined (ite ((_ is s) x) (= (p (p x)) zero) true))
(get-value (x))
(assert ((_ is s) x))
(check-defined (= (p x) zero))
;> undefined
;> ((x zero))
;> defined
;> defined
;> defined
;> undefined
;> undefined
;> ((x (s zero)))
;> defined
