; with: model
; Wrong selectors and divisions by zero are defined under their own names. No parameter hides a constructor.
(declare-sort U 0)
(declare-datatype Box ((x!0) (full (item Int))))
(declare-const |a b| U)
(declare-fun f (Box) Int)
(assert (= (item x!0) 4))
(assert (= (f x!0) (div 1 0) 3))
(check-sat)
;> sat
;> (
;> (define-fun |a b| () U (as @U_0 U))
;> (define-fun f ((x!!0 Box)) Int (ite (= x!!0 x!0) 3 0))
;> (define-fun item ((x!!0 Box)) Int (ite ((_ is full) x!!0) (item x!!0) (ite (= x!!0 x!0) 4 0)))
;> (define-fun div ((x!0 Int) (x!1 Int)) Int (ite (distinct x!1 0) (div x!0 x!1) (ite (and (= x!0 1) (= x!1 0)) 3 0)))
;> )
(get-value ((= |a b| (as @U_0 U))))
;> ((... true))
