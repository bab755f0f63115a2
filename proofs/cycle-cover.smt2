; fairsol certificate, format 1: the obligations for `cycle_cover`. Each is unsatisfiable.
; SHA-256 of the protocol: 182c6b5765993d59b1699da579be6aca0c411cf7586b817d2c3eba0c6e56d5d1

; Obligation 1, for every n: the bond invariant is inductive
(set-logic ALL)
(declare-const |far.1 q1[1]| Bool)
(declare-const |far.2 q2[2]| Bool)
; no link has a bond of the start, or one that a move leaves, or one that was a link before its near node moved
(assert (or (and |far.1 q1[1]| (not (or |far.1 q1[1]| |far.2 q2[2]|))) (and |far.2 q2[2]| (not (or |far.1 q1[1]| |far.2 q2[2]|))) (and (or |far.1 q1[1]| |far.2 q2[2]|) (not (or |far.1 q1[1]| |far.2 q2[2]|)))))
(check-sat)
(reset)

; Obligation 2, for every n: every step keeps the linear invariants
(set-logic ALL)
(declare-const |invariant 0.0 count(q0)| Int)
(declare-const |invariant 0.2 count(q2)| Int)
(declare-const |invariant 0.3 bonds| Int)
; the weights in: count(q0) + 2 * bonds - count(q2) = n
(assert (= |invariant 0.0 count(q0)| 1))
(assert (= |invariant 0.2 count(q2)| (- 1)))
(assert (= |invariant 0.3 bonds| 2))
; a flow changes one of the sums
(assert (or (not (= (+ (* (- 2) |invariant 0.0 count(q0)|) |invariant 0.3 bonds|) 0)) (not (= (+ (- |invariant 0.0 count(q0)|) |invariant 0.2 count(q2)| |invariant 0.3 bonds|) 0)) (not (= (+ (* 2 |invariant 0.2 count(q2)|) |invariant 0.3 bonds|) 0))))
(check-sat)
(reset)

; Obligation 3, for every n: `knows_degree` is true in every reachable configuration
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 q0[0]| Int)
(declare-const |now.1 q1[1]| Int)
(declare-const |now.2 q2[2]| Int)
(declare-const |now.bonds| Int)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 q0[0]|))
(assert (<= 0 |now.1 q1[1]|))
(assert (or (not (<= 1 |now.1 q1[1]|)) (<= 2 |now.1 q1[1]|) (and (<= 1 |now.1 q1[1]|) (<= 1 |now.2 q2[2]|))))
(assert (<= 0 |now.2 q2[2]|))
(assert (or (not (<= 1 |now.2 q2[2]|)) (and (<= 1 |now.2 q2[2]|) (<= 1 |now.1 q1[1]|)) (<= 2 |now.2 q2[2]|)))
(assert (= (+ |now.0 q0[0]| |now.1 q1[1]| |now.2 q2[2]|) n))
(assert (<= (+ |now.1 q1[1]| (* 2 |now.2 q2[2]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.1 q1[1]| (* 2 |now.2 q2[2]|)) (* 2 |now.bonds|)))
; linear invariants
(assert (= (+ |now.0 q0[0]| (- |now.2 q2[2]|) (* 2 |now.bonds|)) n))
; the formula is not true
(assert (not (= (+ |now.0 q0[0]| |now.1 q1[1]| |now.2 q2[2]|) n)))
(check-sat)
(reset)

; Obligation 4, for every n: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1) (= |a#1| 2)))
(assert (or (= |b#2| 0) (= |b#2| 1) (= |b#2| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 5, for every n: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1) (= |a#1| 2)))
(assert (or (= |b#2| 0) (= |b#2| 1) (= |b#2| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 6, for every n: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1) (= |a#1| 2)))
(assert (or (= |b#2| 0) (= |b#2| 1) (= |b#2| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 7, for every n: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1) (= |a#1| 2)))
(assert (or (= |b#2| 0) (= |b#2| 1) (= |b#2| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 8, for every n: each step respects the rankings, in their order
(set-logic ALL)
(declare-const |ranking 0.3 bonds| Int)
; the weights in: `bonds` rises
(assert (= |ranking 0.3 bonds| (- 1)))
; a flow goes the wrong way
(assert (<= 0 |ranking 0.3 bonds|))
(check-sat)
(reset)

; Obligation 9, for every n: every terminal class is as `covers` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 q0[0]| Int)
(declare-const |now.1 q1[1]| Int)
(declare-const |now.2 q2[2]| Int)
(declare-const |now.bonds| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 q0[0]|))
(assert (<= 0 |now.1 q1[1]|))
(assert (or (not (<= 1 |now.1 q1[1]|)) (<= 2 |now.1 q1[1]|) (and (<= 1 |now.1 q1[1]|) (<= 1 |now.2 q2[2]|))))
(assert (<= 0 |now.2 q2[2]|))
(assert (or (not (<= 1 |now.2 q2[2]|)) (and (<= 1 |now.2 q2[2]|) (<= 1 |now.1 q1[1]|)) (<= 2 |now.2 q2[2]|)))
(assert (= (+ |now.0 q0[0]| |now.1 q1[1]| |now.2 q2[2]|) n))
(assert (<= (+ |now.1 q1[1]| (* 2 |now.2 q2[2]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.1 q1[1]| (* 2 |now.2 q2[2]|)) (* 2 |now.bonds|)))
; linear invariants
(assert (= (+ |now.0 q0[0]| (- |now.2 q2[2]|) (* 2 |now.bonds|)) n))
; what has been proved to hold always
(assert (= (+ |now.0 q0[0]| |now.1 q1[1]| |now.2 q2[2]|) n))
; in a terminal class
(assert (not (<= 2 |now.0 q0[0]|)))
(assert (not (and (<= 1 |now.1 q1[1]|) (<= 1 |now.0 q0[0]|))))
(assert (not (and (<= 2 |now.1 q1[1]|) (<= 3 |now.1 q1[1]|))))
(assert |now.silent|)
; the formula is not true
(assert (not (<= (+ n (- 2)) |now.2 q2[2]|)))
(check-sat)
(reset)

; Obligation 10, for every n: every terminal class is as `small_waste` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 q0[0]| Int)
(declare-const |now.1 q1[1]| Int)
(declare-const |now.2 q2[2]| Int)
(declare-const |now.bonds| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 q0[0]|))
(assert (<= 0 |now.1 q1[1]|))
(assert (or (not (<= 1 |now.1 q1[1]|)) (<= 2 |now.1 q1[1]|) (and (<= 1 |now.1 q1[1]|) (<= 1 |now.2 q2[2]|))))
(assert (<= 0 |now.2 q2[2]|))
(assert (or (not (<= 1 |now.2 q2[2]|)) (and (<= 1 |now.2 q2[2]|) (<= 1 |now.1 q1[1]|)) (<= 2 |now.2 q2[2]|)))
(assert (= (+ |now.0 q0[0]| |now.1 q1[1]| |now.2 q2[2]|) n))
(assert (<= (+ |now.1 q1[1]| (* 2 |now.2 q2[2]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.1 q1[1]| (* 2 |now.2 q2[2]|)) (* 2 |now.bonds|)))
; linear invariants
(assert (= (+ |now.0 q0[0]| (- |now.2 q2[2]|) (* 2 |now.bonds|)) n))
; what has been proved to hold always
(assert (= (+ |now.0 q0[0]| |now.1 q1[1]| |now.2 q2[2]|) n))
; in a terminal class
(assert (not (<= 2 |now.0 q0[0]|)))
(assert (not (and (<= 1 |now.1 q1[1]|) (<= 1 |now.0 q0[0]|))))
(assert (not (and (<= 2 |now.1 q1[1]|) (<= 3 |now.1 q1[1]|))))
(assert |now.silent|)
; the formula is not true
(assert (not (<= (+ |now.0 q0[0]| (div |now.1 q1[1]| 2)) 1)))
(check-sat)
(reset)
