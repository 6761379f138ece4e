; expect: sat unsat unsat sat unsat
(declare-const a (Array Int Int))
(check-sat-assuming ((forall ((i Int)) (>= (select a i) 0)) (= (select a 3) 4)))
(check-sat-assuming ((forall ((b (Array Int Int))) (= (select b 0) (select a 0)))))
(check-sat-assuming ((forall ((x (Array Bool Bool))) (exists ((y (Array Bool Bool))) (and (distinct x y) (= (select x true) (select y true)) (= (select x false) (select y false)))))))
(declare-datatype Cell ((cell (flags (Array Bool Bool)))))
(declare-const c Cell)
(check-sat-assuming ((forall ((d Cell)) (or (distinct d c) (select (flags d) true)))))
(check-sat-assuming ((forall ((d Cell)) (= d c))))
