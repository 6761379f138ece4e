; with: interactive
; expect: error sat error unknown error error unknown sat
; A typing mistake is forgiven. An unsupported feature is not, even behind a name whose declaration failed.
(assert tru)
(check-sat)
(push 1)
(assert (= (str.len "") 1))
(check-sat)
(pop 1)
(push 1)
(declare-const s Float32)
(assert (distinct s s))
(check-sat)
(pop 1)
(check-sat)
;! the symbol str.len is not supported
;! the sort Float32 is not supported
