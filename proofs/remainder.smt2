; fairsol certificate, format 1: the obligations for `remainder`. Each is unsatisfiable.
; SHA-256 of the protocol: e0713cbbd441c00aeb67a6b16e7d8663f6397c9ee1e46488fe84200c5098ed54

; Obligation 1, for every n, modulus and residue: no move happens but the live ones
(set-logic ALL)
(declare-const n Int)
(declare-const |modulus#0| Int)
(declare-const |residue#1| Int)
(declare-const |share#2| Int)
(declare-const |share#3| Int)
(declare-const |now.0 active(value: _)| Int)
(declare-const |now.0.0 sum of value| Int)
(declare-const |now.1 passive(answer: false)| Int)
(declare-const |now.2 passive(answer: true)| Int)
(declare-const |now.times.0| Int)
(declare-const |now.total.0.0| Int)
(declare-const |now.total.0.1| Int)
(declare-const |now.total.0.2| Int)
(declare-const |now.times.1| Int)
(declare-const |now.times.2| Int)
(declare-const |now.times.3| Int)
(declare-const |now.total.3.0| Int)
(declare-const |now.total.3.1| Int)
(declare-const |now.total.3.2| Int)
(declare-const |first.0| Int)
(define-fun t0 () Bool (or (not (= (+ |now.0 active(value: _)| (- 1)) 0)) (= (+ |now.0.0 sum of value| (- |first.0|)) 0)))
(define-fun t1 () Bool (or (not (= (+ |now.0 active(value: _)| (- 1)) 1)) (and (<= 0 (+ |now.0.0 sum of value| (- |first.0|))) (<= (+ |now.0.0 sum of value| (- |first.0|)) (+ |modulus#0| (- 1))))))
; the instance and its start
(assert (<= 1 n))
(assert (<= 2 |modulus#0|))
(assert (<= 0 |residue#1|))
(assert (not (<= |modulus#0| |residue#1|)))
(assert (<= 0 n))
(assert (<= 0 |share#2|))
(assert (<= 0 |share#3|))
(assert (= (+ |share#2| |share#3|) n))
(assert (or (not (<= 1 |share#2|)) (<= 0 (+ |modulus#0| (- 1)))))
(assert (or (not (<= 1 |share#3|)) (<= 1 (+ |modulus#0| (- 1)))))
; any configuration
(assert (<= 0 |now.0 active(value: _)|))
(assert (or (not (= |now.0 active(value: _)| 0)) (= |now.0.0 sum of value| 0)))
(assert (or (not (= |now.0 active(value: _)| 1)) (and (<= 0 |now.0.0 sum of value|) (<= |now.0.0 sum of value| (+ |modulus#0| (- 1))))))
(assert (<= 0 |now.0.0 sum of value|))
(assert (<= 0 |now.1 passive(answer: false)|))
(assert (<= 0 |now.2 passive(answer: true)|))
(assert (= (+ |now.0 active(value: _)| |now.1 passive(answer: false)| |now.2 passive(answer: true)|) n))
; the state equation
(assert (<= 0 |now.times.0|))
(assert (or (not (= |now.times.0| 0)) (= |now.total.0.0| 0)))
(assert (or (not (= |now.times.0| 0)) (= |now.total.0.1| 0)))
(assert (or (not (= |now.times.0| 0)) (= |now.total.0.2| 0)))
(assert (<= 0 |now.times.1|))
(assert (<= 0 |now.times.2|))
(assert (<= 0 |now.times.3|))
(assert (or (not (= |now.times.3| 0)) (= |now.total.3.0| 0)))
(assert (or (not (= |now.times.3| 0)) (= |now.total.3.1| 0)))
(assert (or (not (= |now.times.3| 0)) (= |now.total.3.2| 0)))
(assert (= |now.0 active(value: _)| (+ |share#2| |share#3| (- |now.times.0|) (- |now.times.3|))))
(assert (= |now.0.0 sum of value| (+ |share#3| (- |now.total.0.0|) (- |now.total.0.1|) |now.total.0.2| (- |now.total.3.0|) (- |now.total.3.1|) |now.total.3.2|)))
(assert (= |now.1 passive(answer: false)| (+ |now.times.0| (- |now.times.1|) |now.times.2|)))
(assert (= |now.2 passive(answer: true)| (+ |now.times.1| (- |now.times.2|) |now.times.3|)))
; a move that is not live
(assert (or
  (and (<= 1 |now.0 active(value: _)|) (<= 1 |now.1 passive(answer: false)|) (= |first.0| |residue#1|) (not (= |first.0| |residue#1|)) (<= 0 |first.0|) (<= |first.0| (+ |modulus#0| (- 1))) t0 t1 (<= 0 (+ |now.0.0 sum of value| (- |first.0|))))
  (and (<= 1 |now.0 active(value: _)|) (<= 1 |now.2 passive(answer: true)|) (not (= |first.0| |residue#1|)) (= |first.0| |residue#1|) (<= 0 |first.0|) (<= |first.0| (+ |modulus#0| (- 1))) t0 t1 (<= 0 (+ |now.0.0 sum of value| (- |first.0|))))))
(check-sat)
(reset)

; Obligation 2, for every n, modulus and residue: every step keeps the linear invariants
(set-logic ALL)
; a flow changes one of the sums
(assert false)
(check-sat)
(reset)

; Obligation 3, for every n, modulus and residue: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |modulus#0| Int)
(declare-const |residue#1| Int)
(declare-const |a#6| Int)
(declare-const |a.active.value#7| Int)
(declare-const |b#9| Int)
(declare-const |b.active.value#10| Int)
; the instance
(assert (<= 1 n))
(assert (<= 2 |modulus#0|))
(assert (<= 0 |residue#1|))
(assert (not (<= |modulus#0| |residue#1|)))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#6| 0) (= |a#6| 1)))
(assert (or (not (= |a#6| 0)) (and (<= 0 |a.active.value#7|) (<= |a.active.value#7| (+ |modulus#0| (- 1))))))
(assert (or (= |b#9| 0) (= |b#9| 1)))
(assert (or (not (= |b#9| 0)) (and (<= 0 |b.active.value#10|) (<= |b.active.value#10| (+ |modulus#0| (- 1))))))
; a fault
(assert (<= 2 n))
(assert (= |a#6| 0))
(assert (= |b#9| 0))
(assert (<= |b.active.value#10| |a.active.value#7|))
(assert (= |modulus#0| 0))
(check-sat)
(reset)

; Obligation 4, for every n, modulus and residue: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |modulus#0| Int)
(declare-const |residue#1| Int)
(declare-const |a#6| Int)
(declare-const |a.active.value#7| Int)
(declare-const |b#9| Int)
(declare-const |b.active.value#10| Int)
(define-fun t0 () Bool (or (not (= |a#6| 0)) (and (<= 0 |a.active.value#7|) (<= |a.active.value#7| (+ |modulus#0| (- 1))))))
(define-fun t1 () Int (ite (<= 0 |modulus#0|) (mod (+ |a.active.value#7| |b.active.value#10|) |modulus#0|) (- (mod (+ (- |a.active.value#7|) (- |b.active.value#10|)) (- |modulus#0|)))))
; the instance
(assert (<= 1 n))
(assert (<= 2 |modulus#0|))
(assert (<= 0 |residue#1|))
(assert (not (<= |modulus#0| |residue#1|)))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#6| 0) (= |a#6| 1)))
(assert t0)
(assert (or (= |b#9| 0) (= |b#9| 1)))
(assert (or (not (= |b#9| 0)) (and (<= 0 |b.active.value#10|) (<= |b.active.value#10| (+ |modulus#0| (- 1))))))
; a fault
(assert (<= 2 n))
(assert (or (and (= |a#6| 0) (= |b#9| 0) (<= |b.active.value#10| |a.active.value#7|) (not (and (<= 0 t1) (<= t1 (+ |modulus#0| (- 1)))))) (and (= |a#6| 0) (= |b#9| 1) (not t0))))
(check-sat)
(reset)

; Obligation 5, for every n, modulus and residue: `init` keeps every field in range
(set-logic ALL)
(declare-const n Int)
(declare-const |modulus#0| Int)
(declare-const |residue#1| Int)
(declare-const |share#2| Int)
(declare-const |share#3| Int)
; the instance
(assert (<= 1 n))
(assert (<= 2 |modulus#0|))
(assert (<= 0 |residue#1|))
(assert (not (<= |modulus#0| |residue#1|)))
(assert (<= 0 n))
; a fault
(assert (or (and (<= 1 |share#2|) (not (<= 0 (+ |modulus#0| (- 1))))) (and (<= 1 |share#3|) (not (<= 1 (+ |modulus#0| (- 1)))))))
(check-sat)
(reset)

; Obligation 6, for every n, modulus and residue: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |modulus#0| Int)
(declare-const |residue#1| Int)
(declare-const |a#6| Int)
(declare-const |a.active.value#7| Int)
(declare-const |b#9| Int)
(declare-const |b.active.value#10| Int)
; the instance
(assert (<= 1 n))
(assert (<= 2 |modulus#0|))
(assert (<= 0 |residue#1|))
(assert (not (<= |modulus#0| |residue#1|)))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#6| 0) (= |a#6| 1)))
(assert (or (not (= |a#6| 0)) (and (<= 0 |a.active.value#7|) (<= |a.active.value#7| (+ |modulus#0| (- 1))))))
(assert (or (= |b#9| 0) (= |b#9| 1)))
(assert (or (not (= |b#9| 0)) (and (<= 0 |b.active.value#10|) (<= |b.active.value#10| (+ |modulus#0| (- 1))))))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 7, for every n, modulus and residue: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |modulus#0| Int)
(declare-const |residue#1| Int)
(declare-const |a#6| Int)
(declare-const |a.active.value#7| Int)
(declare-const |b#9| Int)
(declare-const |b.active.value#10| Int)
(declare-const |a.passive.answer#8| Bool)
(declare-const |b.passive.answer#11| Bool)
(define-fun t0 () Int (ite (<= 0 |modulus#0|) (mod (+ |a.active.value#7| |b.active.value#10|) |modulus#0|) (- (mod (+ (- |a.active.value#7|) (- |b.active.value#10|)) (- |modulus#0|)))))
(define-fun t1 () Int (ite (<= 0 |modulus#0|) (mod (+ |b.active.value#10| |a.active.value#7|) |modulus#0|) (- (mod (+ (- |b.active.value#10|) (- |a.active.value#7|)) (- |modulus#0|)))))
; the instance
(assert (<= 1 n))
(assert (<= 2 |modulus#0|))
(assert (<= 0 |residue#1|))
(assert (not (<= |modulus#0| |residue#1|)))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#6| 0) (= |a#6| 1)))
(assert (or (not (= |a#6| 0)) (and (<= 0 |a.active.value#7|) (<= |a.active.value#7| (+ |modulus#0| (- 1))))))
(assert (or (= |b#9| 0) (= |b#9| 1)))
(assert (or (not (= |b#9| 0)) (and (<= 0 |b.active.value#10|) (<= |b.active.value#10| (+ |modulus#0| (- 1))))))
; a fault
(assert (<= 2 n))
(assert (= |a#6| 0))
(assert (= |b#9| 0))
(assert (<= |b.active.value#10| |a.active.value#7|))
(assert (<= |a.active.value#7| |b.active.value#10|))
(assert (not (and (or (and (= |a#6| 0) (= |b#9| 0) (= |a.active.value#7| |b.active.value#10|)) (and (= |a#6| 1) (= |b#9| 1) (= |a.passive.answer#8| |b.passive.answer#11|))) (= t0 t1) (= (= t0 |residue#1|) (= t1 |residue#1|)))))
(check-sat)
(reset)

; Obligation 8, for every n, at modulus = 3, residue = 1: every step keeps the linear invariants
(set-logic ALL)
(declare-const |invariant 0.1 count(active(value: 1))| Int)
(declare-const |invariant 0.4 count(active(value: 2))| Int)
; the weights in: count(active(value: 1)) + 2 * count(active(value: 2)) stays as it starts, modulo 3
(assert (= |invariant 0.1 count(active(value: 1))| 1))
(assert (= |invariant 0.4 count(active(value: 2))| 2))
; a flow changes one of the sums
(assert (or
  (not (= (mod (+ (* (- 2) |invariant 0.1 count(active(value: 1))|) |invariant 0.4 count(active(value: 2))|) 3) 0))
  (not (= (mod (+ (- |invariant 0.1 count(active(value: 1))|) (- |invariant 0.4 count(active(value: 2))|)) 3) 0))
  (not (= (mod (+ |invariant 0.1 count(active(value: 1))| (* (- 2) |invariant 0.4 count(active(value: 2))|)) 3) 0))))
(check-sat)
(reset)

; Obligation 9, for every n, at modulus = 3, residue = 1: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |a.active.value#5| Int)
(declare-const |b#7| Int)
(declare-const |b.active.value#8| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1)))
(assert (or (not (= |a#4| 0)) (and (<= 0 |a.active.value#5|) (<= |a.active.value#5| 2))))
(assert (or (= |b#7| 0) (= |b#7| 1)))
(assert (or (not (= |b#7| 0)) (and (<= 0 |b.active.value#8|) (<= |b.active.value#8| 2))))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 10, for every n, at modulus = 3, residue = 1: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |a.active.value#5| Int)
(declare-const |b#7| Int)
(declare-const |b.active.value#8| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1)))
(assert (or (not (= |a#4| 0)) (and (<= 0 |a.active.value#5|) (<= |a.active.value#5| 2))))
(assert (or (= |b#7| 0) (= |b#7| 1)))
(assert (or (not (= |b#7| 0)) (and (<= 0 |b.active.value#8|) (<= |b.active.value#8| 2))))
; a fault
(assert (<= 2 n))
(assert (or (and (= |a#4| 0) (= |b#7| 0) (<= |b.active.value#8| |a.active.value#5|) (not (and (<= 0 (mod (+ |a.active.value#5| |b.active.value#8|) 3)) (<= (mod (+ |a.active.value#5| |b.active.value#8|) 3) 2)))) (and (= |a#4| 0) (= |b#7| 1) (not (or (not (= |a#4| 0)) (and (<= 0 |a.active.value#5|) (<= |a.active.value#5| 2)))))))
(check-sat)
(reset)

; Obligation 11, for every n, at modulus = 3, residue = 1: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |a.active.value#5| Int)
(declare-const |b#7| Int)
(declare-const |b.active.value#8| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1)))
(assert (or (not (= |a#4| 0)) (and (<= 0 |a.active.value#5|) (<= |a.active.value#5| 2))))
(assert (or (= |b#7| 0) (= |b#7| 1)))
(assert (or (not (= |b#7| 0)) (and (<= 0 |b.active.value#8|) (<= |b.active.value#8| 2))))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 12, for every n, at modulus = 3, residue = 1: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |a.active.value#5| Int)
(declare-const |b#7| Int)
(declare-const |b.active.value#8| Int)
(declare-const |a.passive.answer#6| Bool)
(declare-const |b.passive.answer#9| Bool)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1)))
(assert (or (not (= |a#4| 0)) (and (<= 0 |a.active.value#5|) (<= |a.active.value#5| 2))))
(assert (or (= |b#7| 0) (= |b#7| 1)))
(assert (or (not (= |b#7| 0)) (and (<= 0 |b.active.value#8|) (<= |b.active.value#8| 2))))
; a fault
(assert (<= 2 n))
(assert (= |a#4| 0))
(assert (= |b#7| 0))
(assert (<= |b.active.value#8| |a.active.value#5|))
(assert (<= |a.active.value#5| |b.active.value#8|))
(assert (not (and (or (and (= |a#4| 0) (= |b#7| 0) (= |a.active.value#5| |b.active.value#8|)) (and (= |a#4| 1) (= |b#7| 1) (= |a.passive.answer#6| |b.passive.answer#9|))) (= (mod (+ |a.active.value#5| |b.active.value#8|) 3) (mod (+ |b.active.value#8| |a.active.value#5|) 3)) (= (= (mod (+ |a.active.value#5| |b.active.value#8|) 3) 1) (= (mod (+ |b.active.value#8| |a.active.value#5|) 3) 1)))))
(check-sat)
(reset)

; Obligation 13, for every n, at modulus = 3, residue = 1: each step respects the rankings, in their order
(set-logic ALL)
(declare-const |ranking 0.1 count(active(value: 1))| Int)
(declare-const |ranking 0.4 count(active(value: 2))| Int)
(declare-const |ranking 1.0 count(active(value: 0))| Int)
(declare-const |ranking 2.1 count(active(value: 1))| Int)
; the weights in: `count(active(value: 1)) + 2 * count(active(value: 2))` falls
(assert (= |ranking 0.1 count(active(value: 1))| 1))
(assert (= |ranking 0.4 count(active(value: 2))| 2))
; the weights in: `count(active(value: 0))` falls
(assert (= |ranking 1.0 count(active(value: 0))| 1))
; the weights in: `count(active(value: 1))` falls
(assert (= |ranking 2.1 count(active(value: 1))| 1))
; a flow goes the wrong way
(assert (or
  (<= 0 (+ (- |ranking 0.1 count(active(value: 1))|) (- |ranking 0.4 count(active(value: 2))|)))
  (<= 0 (+ |ranking 0.1 count(active(value: 1))| (* (- 2) |ranking 0.4 count(active(value: 2))|)))
  (<= 1 (+ (* (- 2) |ranking 0.1 count(active(value: 1))|) |ranking 0.4 count(active(value: 2))|))
  (<= 0 (- |ranking 1.0 count(active(value: 0))|))
  (<= 0 (* (- 2) |ranking 2.1 count(active(value: 1))|))))
(check-sat)
(reset)

; Obligation 14, for every n, at modulus = 3, residue = 1: each step of a layer lowers that layer's ranking
(set-logic ALL)
(declare-const |ranking 0.2 count(passive(answer: false))| Int)
(declare-const |ranking 1.3 count(passive(answer: true))| Int)
; the weights in: `count(passive(answer: false))` falls
(assert (= |ranking 0.2 count(passive(answer: false))| 1))
; the weights in: `count(passive(answer: true))` falls
(assert (= |ranking 1.3 count(passive(answer: true))| 1))
; a flow goes the wrong way
(assert (or (<= 0 (- |ranking 0.2 count(passive(answer: false))|)) (<= 0 (- |ranking 1.3 count(passive(answer: true))|))))
(check-sat)
(reset)

; Obligation 15, for every n, at modulus = 3, residue = 1: what follows layer 1 wakes no layer up to it
(set-logic ALL)
(declare-const |now.0 active(value: 0)| Int)
(declare-const |now.1 active(value: 1)| Int)
(declare-const |now.2 passive(answer: false)| Int)
(declare-const |now.3 passive(answer: true)| Int)
(declare-const |now.4 active(value: 2)| Int)
; counts
(assert (<= 0 |now.0 active(value: 0)|))
(assert (<= 0 |now.1 active(value: 1)|))
(assert (<= 0 |now.2 passive(answer: false)|))
(assert (<= 0 |now.3 passive(answer: true)|))
(assert (<= 0 |now.4 active(value: 2)|))
; these layers have ended
(assert (not (<= 2 |now.0 active(value: 0)|)))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.1 active(value: 1)|))))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.4 active(value: 2)|))))
(assert (not (<= 2 |now.1 active(value: 1)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.2 passive(answer: false)|))))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.4 active(value: 2)|))))
(assert (not (<= 2 |now.4 active(value: 2)|)))
; a step of the next layer, or of none, wakes one
(assert (or (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|) (<= 1 |now.1 active(value: 1)|) (<= 1 (+ |now.2 passive(answer: false)| 1))) (and (<= 1 |now.3 passive(answer: true)|) (<= 1 |now.4 active(value: 2)|) (<= 1 |now.1 active(value: 1)|) (<= 1 (+ |now.2 passive(answer: false)| 1)))))
(check-sat)
(reset)

; Obligation 16, for every n, at modulus = 3, residue = 1: what follows layer 2 wakes no layer up to it
(set-logic ALL)
(declare-const |now.0 active(value: 0)| Int)
(declare-const |now.1 active(value: 1)| Int)
(declare-const |now.2 passive(answer: false)| Int)
(declare-const |now.3 passive(answer: true)| Int)
(declare-const |now.4 active(value: 2)| Int)
; counts
(assert (<= 0 |now.0 active(value: 0)|))
(assert (<= 0 |now.1 active(value: 1)|))
(assert (<= 0 |now.2 passive(answer: false)|))
(assert (<= 0 |now.3 passive(answer: true)|))
(assert (<= 0 |now.4 active(value: 2)|))
; these layers have ended
(assert (not (<= 2 |now.0 active(value: 0)|)))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.1 active(value: 1)|))))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.4 active(value: 2)|))))
(assert (not (<= 2 |now.1 active(value: 1)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.2 passive(answer: false)|))))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.4 active(value: 2)|))))
(assert (not (and (<= 1 |now.3 passive(answer: true)|) (<= 1 |now.4 active(value: 2)|))))
(assert (not (<= 2 |now.4 active(value: 2)|)))
; a step of the next layer, or of none, wakes one
(assert false)
(check-sat)
(reset)

; Obligation 17, for every n, at modulus = 3, residue = 1: `congruent`: every end answers true where the input does
(set-logic ALL)
(declare-const n Int)
(declare-const |share#0| Int)
(declare-const |share#1| Int)
(declare-const |now.0 active(value: 0)| Int)
(declare-const |now.1 active(value: 1)| Int)
(declare-const |now.2 passive(answer: false)| Int)
(declare-const |now.3 passive(answer: true)| Int)
(declare-const |now.4 active(value: 2)| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
(assert (<= 0 |share#0|))
(assert (<= 0 |share#1|))
(assert (= (+ |share#0| |share#1|) n))
; any configuration
(assert (<= 0 |now.0 active(value: 0)|))
(assert (<= 0 |now.1 active(value: 1)|))
(assert (<= 0 |now.2 passive(answer: false)|))
(assert (<= 0 |now.3 passive(answer: true)|))
(assert (<= 0 |now.4 active(value: 2)|))
(assert (= (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.2 passive(answer: false)| |now.3 passive(answer: true)| |now.4 active(value: 2)|) n))
; linear invariants
(assert (= (mod (+ |now.1 active(value: 1)| (* 2 |now.4 active(value: 2)|)) 3) (mod |share#1| 3)))
; in a terminal class
(assert (not (<= 2 |now.0 active(value: 0)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (<= 2 |now.1 active(value: 1)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.2 passive(answer: false)|))))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.1 active(value: 1)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (<= 2 |now.4 active(value: 2)|)))
(assert |now.silent|)
; the input
(assert (= (mod |share#1| 3) 1))
; a wrong end
(assert (not (= (+ |now.1 active(value: 1)| |now.3 passive(answer: true)|) n)))
(check-sat)
(reset)

; Obligation 18, for every n, at modulus = 3, residue = 1: `congruent`: every end answers false where the input does
(set-logic ALL)
(declare-const n Int)
(declare-const |share#0| Int)
(declare-const |share#1| Int)
(declare-const |now.0 active(value: 0)| Int)
(declare-const |now.1 active(value: 1)| Int)
(declare-const |now.2 passive(answer: false)| Int)
(declare-const |now.3 passive(answer: true)| Int)
(declare-const |now.4 active(value: 2)| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
(assert (<= 0 |share#0|))
(assert (<= 0 |share#1|))
(assert (= (+ |share#0| |share#1|) n))
; any configuration
(assert (<= 0 |now.0 active(value: 0)|))
(assert (<= 0 |now.1 active(value: 1)|))
(assert (<= 0 |now.2 passive(answer: false)|))
(assert (<= 0 |now.3 passive(answer: true)|))
(assert (<= 0 |now.4 active(value: 2)|))
(assert (= (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.2 passive(answer: false)| |now.3 passive(answer: true)| |now.4 active(value: 2)|) n))
; linear invariants
(assert (= (mod (+ |now.1 active(value: 1)| (* 2 |now.4 active(value: 2)|)) 3) (mod |share#1| 3)))
; traps and siphons
(assert (or (not (<= 1 (+ |share#0| |share#1|))) (<= 1 (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.2 passive(answer: false)|))))
(assert (or (<= 1 |share#1|) (not (<= 1 (+ |now.1 active(value: 1)| |now.3 passive(answer: true)| |now.4 active(value: 2)|)))))
(assert (or (not (<= 1 (+ |share#0| |share#1|))) (<= 1 (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.4 active(value: 2)|))))
; in a terminal class
(assert (not (<= 2 |now.0 active(value: 0)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (<= 2 |now.1 active(value: 1)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.2 passive(answer: false)|))))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.1 active(value: 1)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (<= 2 |now.4 active(value: 2)|)))
(assert |now.silent|)
; the input
(assert (not (= (mod |share#1| 3) 1)))
; a wrong end
(assert (not (= (+ |now.1 active(value: 1)| |now.3 passive(answer: true)|) 0)))
(check-sat)
(reset)

; Obligation 19, for every n, at modulus = 3, residue = 1: every terminal class is as `one_holds_the_sum` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |share#0| Int)
(declare-const |share#1| Int)
(declare-const |now.0 active(value: 0)| Int)
(declare-const |now.1 active(value: 1)| Int)
(declare-const |now.2 passive(answer: false)| Int)
(declare-const |now.3 passive(answer: true)| Int)
(declare-const |now.4 active(value: 2)| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
(assert (<= 0 |share#0|))
(assert (<= 0 |share#1|))
(assert (= (+ |share#0| |share#1|) n))
; any configuration
(assert (<= 0 |now.0 active(value: 0)|))
(assert (<= 0 |now.1 active(value: 1)|))
(assert (<= 0 |now.2 passive(answer: false)|))
(assert (<= 0 |now.3 passive(answer: true)|))
(assert (<= 0 |now.4 active(value: 2)|))
(assert (= (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.2 passive(answer: false)| |now.3 passive(answer: true)| |now.4 active(value: 2)|) n))
; linear invariants
(assert (= (mod (+ |now.1 active(value: 1)| (* 2 |now.4 active(value: 2)|)) 3) (mod |share#1| 3)))
; traps and siphons
(assert (or (not (<= 1 (+ |share#0| |share#1|))) (<= 1 (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.4 active(value: 2)|))))
; in a terminal class
(assert (not (<= 2 |now.0 active(value: 0)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (<= 2 |now.1 active(value: 1)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.2 passive(answer: false)|))))
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.1 active(value: 1)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (<= 2 |now.4 active(value: 2)|)))
(assert |now.silent|)
; the formula is not true
(assert (not (= (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.4 active(value: 2)|) 1)))
(check-sat)
(reset)

; Obligation 20, for every n, at modulus = 3, residue = 1: every terminal class is as `falls_silent` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |share#0| Int)
(declare-const |share#1| Int)
(declare-const |now.0 active(value: 0)| Int)
(declare-const |now.1 active(value: 1)| Int)
(declare-const |now.2 passive(answer: false)| Int)
(declare-const |now.3 passive(answer: true)| Int)
(declare-const |now.4 active(value: 2)| Int)
(declare-const |now.silent| Bool)
(declare-const |start.silent| Bool)
(define-fun t0 () Bool (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.2 passive(answer: false)|))))
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
(assert (<= 0 |share#0|))
(assert (<= 0 |share#1|))
(assert (= (+ |share#0| |share#1|) n))
; any configuration
(assert (<= 0 |now.0 active(value: 0)|))
(assert (<= 0 |now.1 active(value: 1)|))
(assert (<= 0 |now.2 passive(answer: false)|))
(assert (<= 0 |now.3 passive(answer: true)|))
(assert (<= 0 |now.4 active(value: 2)|))
(assert (= (+ |now.0 active(value: 0)| |now.1 active(value: 1)| |now.2 passive(answer: false)| |now.3 passive(answer: true)| |now.4 active(value: 2)|) n))
; linear invariants
(assert (= (mod (+ |now.1 active(value: 1)| (* 2 |now.4 active(value: 2)|)) 3) (mod |share#1| 3)))
; in a terminal class
(assert (not (<= 2 |now.0 active(value: 0)|)))
(assert (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (<= 2 |now.1 active(value: 1)|)))
(assert t0)
(assert (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.0 active(value: 0)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.1 active(value: 1)|))))
(assert (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.3 passive(answer: true)|))))
(assert (not (<= 2 |now.4 active(value: 2)|)))
(assert |now.silent|)
; what the formula reads
(assert (ite |now.silent| (and (not (<= 2 |now.0 active(value: 0)|)) (not (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.0 active(value: 0)|))) (not (<= 2 |now.1 active(value: 1)|)) t0 (not (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|))) (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.0 active(value: 0)|))) (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.1 active(value: 1)|))) (not (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.3 passive(answer: true)|))) (not (<= 2 |now.4 active(value: 2)|))) (or (<= 2 |now.0 active(value: 0)|) (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.0 active(value: 0)|)) (<= 2 |now.1 active(value: 1)|) (and (<= 1 |now.1 active(value: 1)|) (<= 1 |now.2 passive(answer: false)|)) (and (<= 1 |now.0 active(value: 0)|) (<= 1 |now.3 passive(answer: true)|)) (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.0 active(value: 0)|)) (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.1 active(value: 1)|)) (and (<= 1 |now.4 active(value: 2)|) (<= 1 |now.3 passive(answer: true)|)) (<= 2 |now.4 active(value: 2)|))))
; the formula is not true
(assert (not |now.silent|))
; what the formula reads
(assert (ite |start.silent| (and (not (<= 2 |share#0|)) (not (and (<= 1 |share#1|) (<= 1 |share#0|))) (not (<= 2 |share#1|))) (or (<= 2 |share#0|) (and (<= 1 |share#1|) (<= 1 |share#0|)) (<= 2 |share#1|))))
; the formula is not true
(assert (not |start.silent|))
(check-sat)
(reset)
