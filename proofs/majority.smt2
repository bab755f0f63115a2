; fairsol certificate, format 1: the obligations for `majority`. Each is unsatisfiable.
; SHA-256 of the protocol: ac3eecdcc8b99f2252a97ffe8cd1808f9bba40cb81217b67b833a41785908c53

; Obligation 1, for every n: every step keeps the linear invariants
(set-logic ALL)
(declare-const |invariant 0.0 count(A)| Int)
(declare-const |invariant 0.1 count(B)| Int)
; the weights in: count(A) - count(B) stays as it starts
(assert (= |invariant 0.0 count(A)| 1))
(assert (= |invariant 0.1 count(B)| (- 1)))
; a flow changes one of the sums
(assert (not (= (+ (- |invariant 0.0 count(A)|) (- |invariant 0.1 count(B)|)) 0)))
(check-sat)
(reset)

; Obligation 2, for every n: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |b#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1) (= |a#4| 2) (= |a#4| 3)))
(assert (or (= |b#5| 0) (= |b#5| 1) (= |b#5| 2) (= |b#5| 3)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 3, for every n: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |b#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1) (= |a#4| 2) (= |a#4| 3)))
(assert (or (= |b#5| 0) (= |b#5| 1) (= |b#5| 2) (= |b#5| 3)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 4, for every n: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |b#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1) (= |a#4| 2) (= |a#4| 3)))
(assert (or (= |b#5| 0) (= |b#5| 1) (= |b#5| 2) (= |b#5| 3)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 5, for every n: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |a#4| Int)
(declare-const |b#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (or (= |a#4| 0) (= |a#4| 1) (= |a#4| 2) (= |a#4| 3)))
(assert (or (= |b#5| 0) (= |b#5| 1) (= |b#5| 2) (= |b#5| 3)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 6, for every n: each step respects the rankings, in their order
(set-logic ALL)
(declare-const |ranking 0.0 count(A)| Int)
; the weights in: `count(A)` falls
(assert (= |ranking 0.0 count(A)| 1))
; a flow goes the wrong way
(assert (<= 0 (- |ranking 0.0 count(A)|)))
(check-sat)
(reset)

; Obligation 7, for every n: each step of a layer lowers that layer's ranking
(set-logic ALL)
(declare-const |ranking 0.3 count(b)| Int)
(declare-const |ranking 1.2 count(a)| Int)
; the weights in: `count(b)` falls
(assert (= |ranking 0.3 count(b)| 1))
; the weights in: `count(a)` falls
(assert (= |ranking 1.2 count(a)| 1))
; a flow goes the wrong way
(assert (or (<= 0 (- |ranking 0.3 count(b)|)) (<= 0 (- |ranking 1.2 count(a)|))))
(check-sat)
(reset)

; Obligation 8, for every n: what follows layer 1 wakes no layer up to it
(set-logic ALL)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 a| Int)
(declare-const |now.3 b| Int)
; counts
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 a|))
(assert (<= 0 |now.3 b|))
; these layers have ended
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.1 B|))))
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.3 b|))))
; a step of the next layer, or of none, wakes one
(assert (or (and (<= 1 |now.1 B|) (<= 1 |now.2 a|) (<= 1 |now.0 A|) (<= 1 (+ |now.3 b| 1))) (and (<= 1 |now.2 a|) (<= 1 |now.3 b|) (<= 1 |now.0 A|) (<= 1 (+ |now.3 b| 1)))))
(check-sat)
(reset)

; Obligation 9, for every n: what follows layer 2 wakes no layer up to it
(set-logic ALL)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 a| Int)
(declare-const |now.3 b| Int)
; counts
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 a|))
(assert (<= 0 |now.3 b|))
; these layers have ended
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.1 B|))))
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.3 b|))))
(assert (not (and (<= 1 |now.1 B|) (<= 1 |now.2 a|))))
(assert (not (and (<= 1 |now.2 a|) (<= 1 |now.3 b|))))
; a step of the next layer, or of none, wakes one
(assert false)
(check-sat)
(reset)

; Obligation 10, for every n: `at_least`: every end answers true where the input does
(set-logic ALL)
(declare-const n Int)
(declare-const |share#0| Int)
(declare-const |share#1| Int)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 a| Int)
(declare-const |now.3 b| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
(assert (<= 0 |share#0|))
(assert (<= 0 |share#1|))
(assert (= (+ |share#0| |share#1|) n))
; any configuration
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 a|))
(assert (<= 0 |now.3 b|))
(assert (= (+ |now.0 A| |now.1 B| |now.2 a| |now.3 b|) n))
; linear invariants
(assert (= (+ |now.0 A| (- |now.1 B|)) (+ |share#0| (- |share#1|))))
; traps and siphons
(assert (or (not (<= 1 |share#0|)) (<= 1 (+ |now.0 A| |now.3 b|))))
; in a terminal class
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.1 B|))))
(assert (not (and (<= 1 |now.1 B|) (<= 1 |now.2 a|))))
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.3 b|))))
(assert (not (and (<= 1 |now.2 a|) (<= 1 |now.3 b|))))
(assert |now.silent|)
; the input
(assert (<= |share#0| |share#1|))
; a wrong end
(assert (not (= (+ |now.1 B| |now.3 b|) n)))
(check-sat)
(reset)

; Obligation 11, for every n: `at_least`: every end answers false where the input does
(set-logic ALL)
(declare-const n Int)
(declare-const |share#0| Int)
(declare-const |share#1| Int)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 a| Int)
(declare-const |now.3 b| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
(assert (<= 0 |share#0|))
(assert (<= 0 |share#1|))
(assert (= (+ |share#0| |share#1|) n))
; any configuration
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 a|))
(assert (<= 0 |now.3 b|))
(assert (= (+ |now.0 A| |now.1 B| |now.2 a| |now.3 b|) n))
; linear invariants
(assert (= (+ |now.0 A| (- |now.1 B|)) (+ |share#0| (- |share#1|))))
; in a terminal class
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.1 B|))))
(assert (not (and (<= 1 |now.1 B|) (<= 1 |now.2 a|))))
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.3 b|))))
(assert (not (and (<= 1 |now.2 a|) (<= 1 |now.3 b|))))
(assert |now.silent|)
; the input
(assert (not (<= |share#0| |share#1|)))
; a wrong end
(assert (not (= (+ |now.1 B| |now.3 b|) 0)))
(check-sat)
(reset)
