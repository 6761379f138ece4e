; expect: unsat unsat unknown
; Congruence and polynomials need no multiplier. One that would not fit in memory is refused.
(declare-const x (_ BitVec 4096)) (declare-const y (_ BitVec 4096)) (declare-const z (_ BitVec 4096))
(check-sat-assuming ((distinct (bvmul x (bvadd y z)) (bvadd (bvmul y x) (bvmul x z)))))
(check-sat-assuming ((= x y) (distinct (bvudiv z x) (bvudiv z y))))
(check-sat-assuming ((= (bvmul x y) (_ bv77 4096))))
