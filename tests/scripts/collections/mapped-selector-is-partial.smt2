; with: check-defined
; expect: sat sat
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-const a (Array Int L))
(assert (= (select ((_ map hd) a) 0) 3))
(push 1)
(assert (= a ((as const (Array Int L)) (cons 3 nil))))
(check-sat)
(pop 1)
(check-sat)
;! warning: this assertion can depend on a selector applied to the wrong constructor
