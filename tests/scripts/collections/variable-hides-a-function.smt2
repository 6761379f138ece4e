; with: interactive
; The application could be of the function or of the array, and the answers differ.
(declare-fun f (Int) Int)
(declare-const a (Array Int Int))
(assert (and (= (f 0) 1) (= (select a 0) 2)))
(assert (let ((f a)) (= (select f 0) 2)))
(assert (let ((f 0)) (= (f f) 1)))
(check-sat)
(assert (let ((f a)) (= (f 0) 2)))
(check-sat)
;> sat
;> (error "...applying a variable without select or @...")
;> unknown
