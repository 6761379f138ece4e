; expect: sat
; Overloads, names of built-in sorts and operators, a line break in a name, and names like those that an export makes.
(declare-const i Int)
(declare-datatype T!0 ((a) (b)))
(declare-datatype P (par (X) ((a (b X) (c T!0)))))
(declare-datatype Other ((b) (to_real (c Int))))
(declare-const x (P Other))
(declare-const x Bool)
(declare-const x!1 Bool)
(declare-const |two
lines| Real)
(declare-fun <= (Int Int) Bool)
(assert (and (as x Bool) (not x!1) (= (b (as x (P Other))) (to_real 3)) (= (c (as x (P Other))) (as a T!0))))
(assert (and (>= i 2) (not (<= 2 i)) (> |two
lines| i)))
(check-sat)
