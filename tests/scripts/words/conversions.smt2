; expect: unsat unsat unsat sat unsat
(declare-const x (_ BitVec 32)) (declare-const y (_ BitVec 32)) (declare-const n Int)
(check-sat-assuming ((<= 0 n 4294967295) (distinct n (ubv_to_int ((_ int_to_bv 32) n)))))
(check-sat-assuming ((bvult x y) (= n (ubv_to_int y)) (>= (+ (ubv_to_int x) 0) n)))
(check-sat-assuming ((> (ubv_to_int (bvadd x y)) (+ (ubv_to_int x) (ubv_to_int y)))))
(check-sat-assuming ((= (ubv_to_int (bvxor x y)) (+ n 1000003)) (= n (ubv_to_int x)) (> n 77777)))
(check-sat-assuming ((= (ubv_to_int x) (ubv_to_int y)) (distinct x y)))
