; fairsol certificate, format 1: the obligations for `leader_election`. Each is unsatisfiable.
; SHA-256 of the protocol: a7a63541f65f8c7b90631d2013c037734333fbdc7b4a28352119865ddc40e14a

; Obligation 1, for every n: every step keeps the linear invariants
(set-logic ALL)
; a flow changes one of the sums
(assert false)
(check-sat)
(reset)

; Obligation 2, for every n: `never_leaderless` is true in every reachable configuration
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 L| Int)
(declare-const |now.1 F| Int)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 L|))
(assert (<= 0 |now.1 F|))
(assert (= (+ |now.0 L| |now.1 F|) n))
; traps and siphons
(assert (or (not (<= 1 n)) (<= 1 |now.0 L|)))
; the formula is not true
(assert (not (<= 1 |now.0 L|)))
(check-sat)
(reset)

; Obligation 3, for every n: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1)))
(assert (or (= |b#2| 0) (= |b#2| 1)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 4, for every n: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1)))
(assert (or (= |b#2| 0) (= |b#2| 1)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 5, for every n: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1)))
(assert (or (= |b#2| 0) (= |b#2| 1)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 6, for every n: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#1| 0) (= |a#1| 1)))
(assert (or (= |b#2| 0) (= |b#2| 1)))
; a fault
(assert (<= 2 n))
(assert (= |a#1| 0))
(assert (= |b#2| 0))
(assert (not (or (and (= |a#1| 0) (= |b#2| 0)) (and (= |a#1| 1) (= |b#2| 1)))))
(check-sat)
(reset)

; Obligation 7, for every n: each step respects the rankings, in their order
(set-logic ALL)
(declare-const |ranking 0.0 count(L)| Int)
; the weights in: `count(L)` falls
(assert (= |ranking 0.0 count(L)| 1))
; a flow goes the wrong way
(assert (<= 0 (- |ranking 0.0 count(L)|)))
(check-sat)
(reset)

; Obligation 8, for every n: every terminal class is as `elects` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 L| Int)
(declare-const |now.1 F| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 L|))
(assert (<= 0 |now.1 F|))
(assert (= (+ |now.0 L| |now.1 F|) n))
; what has been proved to hold always
(assert (<= 1 |now.0 L|))
; in a terminal class
(assert (not (<= 2 |now.0 L|)))
(assert |now.silent|)
; the formula is not true
(assert (not (= |now.0 L| 1)))
(check-sat)
(reset)
