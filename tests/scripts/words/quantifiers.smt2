; expect: sat unsat unsat unsat unknown
; Short words are enumerated, and patterns match operations on long ones.
(declare-const c (_ BitVec 3))
(check-sat-assuming ((forall ((x (_ BitVec 3))) (bvule x c))))
(check-sat-assuming ((forall ((x (_ BitVec 3))) (bvult x c))))
(set-option :smt.mbqi false)
(declare-fun f ((_ BitVec 32)) (_ BitVec 32))
(declare-const a (_ BitVec 32)) (declare-const b (_ BitVec 32))
(assert (forall ((x (_ BitVec 32)) (y (_ BitVec 32))) (! (bvule (f (bvand x y)) y) :pattern ((f (bvand x y))))))
(check-sat-assuming ((bvugt (f (bvand a #x000000ff)) #x00000100)))
(check-sat-assuming ((= b (bvand a #x000000ff)) (bvugt (f b) #x00000100)))
(check-sat-assuming ((bvugt (f b) #x00000100)))
