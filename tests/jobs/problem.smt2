; The jobs and results beside this file must merge in every later version.
(declare-datatype Colour ((red) (green) (blue)))
(declare-fun colour (Int) Colour)
(declare-const a Colour)
(declare-const b Colour)
(declare-const c Colour)
(assert (or (distinct a b c (colour 1)) (distinct a b c (colour 2))))
(check-sat)
