; expect: error unknown
; This default would be one more than itself.
(set-option :selector-semantics designated)
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-const a (Array Int L))
(define-selector-default hd (+ 1 (select ((_ map hd) a) 0)))
(assert (= (select a 0) nil))
(assert (= (hd nil) 3))
(check-sat)
;! a designated term cannot hold selectors
