; expect: sat unsat unsat
; Parameters first, bare constant constructors, bare recursion, is-C, define-const, bare push and pop.
(declare-datatypes (T) ((Stack empty (on (top T) (below Stack)))))
(declare-datatypes () ((Light red green) (Post (post (light Light) (next Road))) (Road end (road (first Post)))))
(declare-const s (Stack Light))
(define-const one (Stack Light) (on red empty))
(assert (is-on s))
(check-sat)
(push)
(assert (= s empty))
(check-sat)
(pop)
(check-sat-assuming ((= s one) (not (is-red (top s)))))
