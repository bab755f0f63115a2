; fairsol certificate, format 1: the obligations for `line_simple`. Each is unsatisfiable.
; SHA-256 of the protocol: ae4e13a3bf31369f493bc0472b3d244da7b7a89912ebe9d7f700b2b14b218c20

; Obligation 1, for every n: the bond invariant is inductive
(set-logic ALL)
(declare-const |far.3 L[l].l| Bool)
(declare-const |far.4 q1[r l].l| Bool)
(declare-const |far.2 q1[r].r| Bool)
(declare-const |far.4 q1[r l].r| Bool)
; no link has a bond of the start, or one that a move leaves, or one that was a link before its near node moved
(assert (or (and |far.3 L[l].l| (not (or |far.3 L[l].l| |far.4 q1[r l].l|))) (and |far.2 q1[r].r| (not (or |far.2 q1[r].r| |far.4 q1[r l].r|))) (and |far.4 q1[r l].r| (not (or |far.2 q1[r].r| |far.4 q1[r l].r|))) (and (or |far.2 q1[r].r| |far.4 q1[r l].r|) (not (or |far.2 q1[r].r| |far.4 q1[r l].r|)))))
(check-sat)
(reset)

; Obligation 2, for every n: every step keeps the linear invariants
(set-logic ALL)
(declare-const |invariant 0.0 count(L)| Int)
(declare-const |invariant 1.1 count(q0)| Int)
(declare-const |invariant 1.3 bonds| Int)
; the weights in: count(L) = 1
(assert (= |invariant 0.0 count(L)| 1))
; the weights in: count(q0) + bonds = n - 1
(assert (= |invariant 1.1 count(q0)| 1))
(assert (= |invariant 1.3 bonds| 1))
; a flow changes one of the sums
(assert (not (= (+ (- |invariant 1.1 count(q0)|) |invariant 1.3 bonds|) 0)))
(check-sat)
(reset)

; Obligation 3, for every n: `one_leader` is true in every reachable configuration
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 L[]| Int)
(declare-const |now.1 q0[]| Int)
(declare-const |now.2 q1[r]| Int)
(declare-const |now.3 L[l]| Int)
(declare-const |now.4 q1[r l]| Int)
(declare-const |now.bonds| Int)
(declare-const |now.built| Int)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; any configuration
(assert (<= 0 |now.0 L[]|))
(assert (<= 0 |now.1 q0[]|))
(assert (<= 0 |now.2 q1[r]|))
(assert (or (not (<= 1 |now.2 q1[r]|)) (and (<= 1 |now.2 q1[r]|) (<= 1 |now.3 L[l]|)) (and (<= 1 |now.2 q1[r]|) (<= 1 |now.4 q1[r l]|))))
(assert (<= 0 |now.3 L[l]|))
(assert (or (not (<= 1 |now.3 L[l]|)) (and (<= 1 |now.3 L[l]|) (<= 1 |now.2 q1[r]|)) (and (<= 1 |now.3 L[l]|) (<= 1 |now.4 q1[r l]|))))
(assert (<= 0 |now.4 q1[r l]|))
(assert (or (not (<= 1 |now.4 q1[r l]|)) (and (<= 1 |now.4 q1[r l]|) (<= 1 |now.3 L[l]|)) (<= 2 |now.4 q1[r l]|)))
(assert (or (not (<= 1 |now.4 q1[r l]|)) (and (<= 1 |now.4 q1[r l]|) (<= 1 |now.2 q1[r]|)) (<= 2 |now.4 q1[r l]|)))
(assert (= (+ |now.0 L[]| |now.1 q0[]| |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|) n))
(assert (<= (+ |now.2 q1[r]| |now.3 L[l]| (* 2 |now.4 q1[r l]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.2 q1[r]| |now.3 L[l]| (* 2 |now.4 q1[r l]|)) (* 2 |now.bonds|)))
(assert (<= 0 (* 2 |now.built|)))
(assert (<= (* 2 |now.built|) (+ |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|)))
(assert (or (not (<= 1 (+ |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|))) (<= 1 |now.built|)))
(assert (<= (+ |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|) (+ |now.bonds| |now.built|)))
; linear invariants
(assert (= (+ |now.0 L[]| |now.3 L[l]|) 1))
(assert (= (+ |now.1 q0[]| |now.bonds|) (+ n (- 1))))
; the formula is not true
(assert (not (= (+ |now.0 L[]| |now.3 L[l]|) 1)))
(check-sat)
(reset)

; Obligation 4, for every n: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
(declare-const |a.port#4| Int)
(declare-const |b.port#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1) (= |a#2| 2)))
(assert (or (= |b#3| 0) (= |b#3| 1) (= |b#3| 2)))
(assert (<= 0 |a.port#4|))
(assert (<= |a.port#4| 3))
(assert (<= 0 |b.port#5|))
(assert (<= |b.port#5| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 5, for every n: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
(declare-const |a.port#4| Int)
(declare-const |b.port#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1) (= |a#2| 2)))
(assert (or (= |b#3| 0) (= |b#3| 1) (= |b#3| 2)))
(assert (<= 0 |a.port#4|))
(assert (<= |a.port#4| 3))
(assert (<= 0 |b.port#5|))
(assert (<= |b.port#5| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 6, for every n: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
(declare-const |a.port#4| Int)
(declare-const |b.port#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1) (= |a#2| 2)))
(assert (or (= |b#3| 0) (= |b#3| 1) (= |b#3| 2)))
(assert (<= 0 |a.port#4|))
(assert (<= |a.port#4| 3))
(assert (<= 0 |b.port#5|))
(assert (<= |b.port#5| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 7, for every n: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |a#2| Int)
(declare-const |b#3| Int)
(declare-const |a.port#4| Int)
(declare-const |b.port#5| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; two nodes
(assert (or (= |a#2| 0) (= |a#2| 1) (= |a#2| 2)))
(assert (or (= |b#3| 0) (= |b#3| 1) (= |b#3| 2)))
(assert (<= 0 |a.port#4|))
(assert (<= |a.port#4| 3))
(assert (<= 0 |b.port#5|))
(assert (<= |b.port#5| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 8, for every n: each step respects the rankings, in their order
(set-logic ALL)
(declare-const |ranking 0.1 count(q0)| Int)
; the weights in: `count(q0)` falls
(assert (= |ranking 0.1 count(q0)| 1))
; a flow goes the wrong way
(assert (<= 0 (- |ranking 0.1 count(q0)|)))
(check-sat)
(reset)

; Obligation 9, for every n: every terminal class is as `spanning` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 L[]| Int)
(declare-const |now.1 q0[]| Int)
(declare-const |now.2 q1[r]| Int)
(declare-const |now.3 L[l]| Int)
(declare-const |now.4 q1[r l]| Int)
(declare-const |now.bonds| Int)
(declare-const |now.built| Int)
(declare-const |now.times.0| Int)
(declare-const |now.times.1| Int)
(declare-const |now.silent| Bool)
(declare-const |output is the shape#7| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 (+ n (- 1))))
; any configuration
(assert (<= 0 |now.0 L[]|))
(assert (<= 0 |now.1 q0[]|))
(assert (<= 0 |now.2 q1[r]|))
(assert (or (not (<= 1 |now.2 q1[r]|)) (and (<= 1 |now.2 q1[r]|) (<= 1 |now.3 L[l]|)) (and (<= 1 |now.2 q1[r]|) (<= 1 |now.4 q1[r l]|))))
(assert (<= 0 |now.3 L[l]|))
(assert (or (not (<= 1 |now.3 L[l]|)) (and (<= 1 |now.3 L[l]|) (<= 1 |now.2 q1[r]|)) (and (<= 1 |now.3 L[l]|) (<= 1 |now.4 q1[r l]|))))
(assert (<= 0 |now.4 q1[r l]|))
(assert (or (not (<= 1 |now.4 q1[r l]|)) (and (<= 1 |now.4 q1[r l]|) (<= 1 |now.3 L[l]|)) (<= 2 |now.4 q1[r l]|)))
(assert (or (not (<= 1 |now.4 q1[r l]|)) (and (<= 1 |now.4 q1[r l]|) (<= 1 |now.2 q1[r]|)) (<= 2 |now.4 q1[r l]|)))
(assert (= (+ |now.0 L[]| |now.1 q0[]| |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|) n))
(assert (<= (+ |now.2 q1[r]| |now.3 L[l]| (* 2 |now.4 q1[r l]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.2 q1[r]| |now.3 L[l]| (* 2 |now.4 q1[r l]|)) (* 2 |now.bonds|)))
(assert (<= 0 (* 2 |now.built|)))
(assert (<= (* 2 |now.built|) (+ |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|)))
(assert (or (not (<= 1 (+ |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|))) (<= 1 |now.built|)))
(assert (<= (+ |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|) (+ |now.bonds| |now.built|)))
; linear invariants
(assert (= (+ |now.0 L[]| |now.3 L[l]|) 1))
(assert (= (+ |now.1 q0[]| |now.bonds|) (+ n (- 1))))
; the state equation
(assert (<= 0 |now.times.0|))
(assert (<= 0 |now.times.1|))
(assert (= |now.0 L[]| (+ (- |now.times.0|) 1)))
(assert (= |now.1 q0[]| (+ n (- |now.times.0|) (- |now.times.1|) (- 1))))
(assert (= |now.2 q1[r]| |now.times.0|))
(assert (= |now.3 L[l]| |now.times.0|))
(assert (= |now.4 q1[r l]| |now.times.1|))
(assert (= |now.bonds| (+ |now.times.0| |now.times.1|)))
(assert (= |now.built| |now.times.0|))
; what has been proved to hold always
(assert (= (+ |now.0 L[]| |now.3 L[l]|) 1))
; in a terminal class
(assert (not (and (<= 1 |now.0 L[]|) (<= 1 |now.1 q0[]|))))
(assert (not (and (<= 1 |now.3 L[l]|) (<= 1 |now.1 q0[]|))))
(assert |now.silent|)
; what the formula reads
(assert (or (not (and (= (+ |now.0 L[]| |now.built|) 1) (or (= (+ |now.0 L[]| |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|) n) (and (= n 1) (= (+ |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|) 0))))) |output is the shape#7|))
(assert (or (not |output is the shape#7|) (<= 1 (+ |now.0 L[]| |now.2 q1[r]| |now.3 L[l]| |now.4 q1[r l]|))))
; the formula is not true
(assert (not |output is the shape#7|))
(check-sat)
(reset)
