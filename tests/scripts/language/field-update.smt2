; Both spellings. On another constructor, an update changes nothing.
(declare-datatype Shape ((dot) (box (wide Int) (high Int))))
(check-sat)
(get-value (((_ update wide) (box 1 2) 5) ((_ update-field high) (box 1 2) 5) ((_ update wide) dot 5)))
(get-value (((_ update wide) dot true)))
;> sat
;> ((... (box 5 2)) (... (box 1 5)) (... dot))
;> (error "input:5:34: (_ update wide): expected Int, but this term has sort Bool")
