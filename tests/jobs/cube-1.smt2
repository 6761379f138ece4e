; rdt-cdcl job, format 1: cube 1 of 1
(declare-datatype Colour ((red) (green) (blue)))
(declare-fun colour (Int) Colour)
(declare-const a Colour)
(declare-const b Colour)
(declare-const c Colour)
(assert (or (distinct a b c (colour 1)) (distinct a b c (colour 2))))
(assert true)
; cube
(echo "job 59c884a7693ee472b633d7d9b9a93d83")
(set-option :dump-models true)
(check-sat)
