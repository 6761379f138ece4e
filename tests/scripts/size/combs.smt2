; expect: unsat sat
; A tree whose right spine passes all but one of its leaves is a comb, and each size has one of those.
(declare-datatype T ((leaf) (node (left T) (right T))))
(define-fun-rec spine ((t T)) Int (match t ((leaf 0) ((node l r) (+ 1 (spine r))))))
(declare-const x T)
(declare-const y T)
(assert (and (distinct x y) (= (_size x) (_size y)) (= (spine x) (spine y))))
(check-sat-assuming ((= (spine x) (- (dt.length x) 1))))
(check-sat-assuming ((= (spine x) (- (dt.length x) 2))))
