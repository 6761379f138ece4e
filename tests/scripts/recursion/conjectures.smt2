(declare-datatype list (par (a) ((nil) (cons (head a) (tail (list a))))))
(define-fun-rec ++ (par (a) (((x (list a)) (y (list a))) (list a)))
  (match x ((nil y) ((cons z xs) (cons z (++ xs y))))))
(prove (forall ((x (list Bool))) (= (++ (_ nil Bool) x) x)))
(prove (par (a) (forall ((x (list a)) (y (list a))) (= (++ x y) (++ y x)))))
;> unsat
;> sat
;> (
;> (define-fun x () (list a) (cons ...))
;> (define-fun y () (list a) (cons ...))
;> )
