; fairsol certificate, format 1: the obligations for `epidemic`. Each is unsatisfiable.
; SHA-256 of the protocol: 9eb8745a8f80a5ae1684e45b1556d903cec28bfb3c234bafb4531dcd1ab07e1b

; Obligation 1, for every n: every step keeps the linear invariants
(set-logic ALL)
; a flow changes one of the sums
(assert false)
(check-sat)
(reset)

; Obligation 2, for every n: `never_dies` is true in every reachable configuration
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 I| Int)
(declare-const |now.1 S| Int)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; any configuration
(assert (<= 0 |now.0 I|))
(assert (<= 0 |now.1 S|))
(assert (= (+ |now.0 I| |now.1 S|) n))
; traps and siphons
(assert (<= 1 |now.0 I|))
(assert (or (<= 1 (+ n (- 1))) (not (<= 1 |now.1 S|))))
; the formula is not true
(assert (not (<= 1 |now.0 I|)))
(check-sat)
(reset)

; Obligation 3, for every n: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1)))
(assert (or (= |b#3| 0) (= |b#3| 1)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 4, for every n: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1)))
(assert (or (= |b#3| 0) (= |b#3| 1)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 5, for every n: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1)))
(assert (or (= |b#3| 0) (= |b#3| 1)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 6, for every n: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1)))
(assert (or (= |b#3| 0) (= |b#3| 1)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 7, for every n: each step respects the rankings, in their order
(set-logic ALL)
(declare-const |ranking 0.0 count(I)| Int)
; the weights in: `count(I)` rises
(assert (= |ranking 0.0 count(I)| (- 1)))
; a flow goes the wrong way
(assert (<= 0 |ranking 0.0 count(I)|))
(check-sat)
(reset)

; Obligation 8, for every n: every terminal class is as `reaches_all` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 I| Int)
(declare-const |now.1 S| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; any configuration
(assert (<= 0 |now.0 I|))
(assert (<= 0 |now.1 S|))
(assert (= (+ |now.0 I| |now.1 S|) n))
; what has been proved to hold always
(assert (<= 1 |now.0 I|))
; in a terminal class
(assert (not (and (<= 1 |now.0 I|) (<= 1 |now.1 S|))))
(assert |now.silent|)
; the formula is not true
(assert (not (= |now.0 I| n)))
(check-sat)
(reset)
