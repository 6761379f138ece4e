(set-option :AUTO_CONFIG false)
(set-option :smt.QI.EAGER_THRESHOLD 100)
(set-option :TYPE_CHECK true)
(set-option :Produce-Models true)
(declare-sort T)
(declare-fun wrap (RoundingMode) T)
(declare-datatype Context ((context (mode RoundingMode))))
(declare-const a Bool)
(declare-const b Bool)
(declare-const c Bool)
(declare-const d Bool)
(assert (or (! a :lblpos +0) (! b :lblpos +1)))
(assert (implies (! c :lblneg @2) a))
(assert (or (not a) (! d :lblpos +3) (! (not d) :lblpos +4)))
(check-sat (iff a false))
(labels)
(eval b)
(eval (ite c 1 2) :completion true)
(echo "<done>")
(get-info :rlimit)
(check-sat (exists ((u Context) (v Context) (w Context) (x Context) (y Context) (z Context)) (distinct u v w x y z)))
;> sat
;> (labels +1 @2)
;> true
;> 2
;> <done>
;> (:rlimit ...)
;> unsat
