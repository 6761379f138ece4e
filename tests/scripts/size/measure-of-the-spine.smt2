; expect: sat unsat
; The length of a list of lists ignores the inner lists, though they have the same constructors.
(declare-datatype T ((leaf) (node (left T) (right T))))
(define-fun-rec spine ((t T)) Int (match t ((leaf 0) ((node l r) (+ 1 (spine r))))))
(declare-const x T)
(check-sat-assuming ((= (spine x) 2) (= (_size x) 99)))
(check-sat-assuming ((= (spine x) 50) (= (_size x) 99)))
