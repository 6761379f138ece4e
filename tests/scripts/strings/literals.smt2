;> sat
;> unsat
;> sat
;> ((s "a""\u{5c}u{61}\u{a}\u{e9}") (t ""))
;> (error "...the symbol str.len is not supported...")
;> unknown
(assert (and (= "a" "a" "\u{61}" "\u0061" "\u{00061}") (distinct "a" "" "\u{000061}" "\u{30000}" "\u61" "\u{}" "\x61")))
(assert (= """" "\u{22}"))
(check-sat)
(check-sat-assuming ((= "a" "b")))
(declare-const s String)
(declare-const t String)
(assert (= s "a""\u{5c}u{61}\u000aé"))
(check-sat)
(get-value (s t))
(assert (= (str.len s) 1))
(check-sat)
