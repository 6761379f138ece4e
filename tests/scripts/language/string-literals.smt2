; expect: sat unsat error unknown
(assert (and (= "a" "a") (distinct "a" "")))
(check-sat)
(check-sat-assuming ((= "a" "b")))
(assert (= "\u{61}" "a"))
(check-sat)
