; expect: sat
; Nothing reads `a` or `b` at `right`, where they must agree, although a map reads an array above them everywhere.
(declare-datatypes ((Side 0) (Colour 0)) (((left) (right)) ((red) (green) (blue))))
(declare-fun g (Colour) Colour)
(declare-const a (Array Side Colour))
(declare-const b (Array Side Colour))
(assert (= (store a left red) (store b left red)))
(assert (= (select a left) green))
(assert (= (select b left) blue))
(assert (= ((_ map g) (store a right blue)) ((as const (Array Side Colour)) red)))
(check-sat)
