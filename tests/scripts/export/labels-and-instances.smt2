; expect: unsat
(declare-datatype L (par (T) ((nil) (cons (hd T) (tl (L T))))))
(declare-const x (L Bool))
(define-fun-rec g (par (T) (((n Int)) (L T))) (ite (<= n 0) (as nil (L T)) ((_ g T) (- n 1))))
(define-fun long () Bool (! ((_ is cons) x) :named n))
(assert (or long (distinct x ((_ g Bool) 2))))
(assert (not n))
(check-sat)
