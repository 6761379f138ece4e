; The jobs and results beside this file must merge in every later version.
(declare-datatype Colour ((red) (green) (blue)))
(declare-const a Colour)
(declare-const b Colour)
(assert (or (= a red) (= b green)))
(assert (distinct a b))
(check-sat)
