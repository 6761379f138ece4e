; expect: sat unsat
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(define-fun-rec all-even ((l L)) Bool
  (match l ((nil true) ((cons h t) (and (exists ((k Int)) (= h (* 2 k))) (all-even t))))))
(declare-const x L)
(assert (and (all-even x) (= (_size x) 3)))
(check-sat-assuming ((> (hd x) 4)))
(check-sat-assuming ((= (hd (tl x)) 7)))
