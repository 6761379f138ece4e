(declare-datatype Tree ((leaf) (node (children (Tuple Tree Tree)))))
(declare-const t (Tuple Bool (Tuple Bool) UnitTuple))
(define-const a Bool ((_ tuple.select 0) t))
(define-const b Bool ((_ tuple.select 0) ((_ tuple.select 1) t)))
(declare-const x Tree)
(check-sat ((_ at-least 2) a b (not b)) ((_ at-most 1) a b))
(get-value (t ((_ tuple.update 0) t false)))
(check-sat ((_ pbeq 4 2 3 -1) a b (not a)))
(check-sat ((_ pbge 3 2 3) a b) ((_ pble 2 1 3) a b))
(check-sat (= x (node (tuple leaf x))))
(assert ((_ tuple.select 3) t))
(declare-fun tuple (Int) Int)
(check-sat (distinct (tuple 1) (tuple 1)))
;> sat
;> ((t (tuple true (tuple false) tuple.unit)) (((_ tuple.update 0) t false) (tuple false (tuple false) tuple.unit)))
;> unsat
;> unsat
;> unsat
;> (error "...expected a tuple with a field 3...")
;> unsat
