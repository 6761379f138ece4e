; with: check-defined
; expect: sat sat sat
(declare-datatype Nat ((zero) (s (p Nat))))
(declare-const x Nat)
(declare-const y Nat)
(assert (= (p x) zero))
(assert (= (p y) zero))
(push 1)
(assert ((_ is s) x))
(check-sat)
(pop 1)
(check-sat)
(check-sat)
;! input:7:9: warning: this assertion can depend on a selector applied to the wrong constructor, for example when y = zero
;! input:6:9: warning:
