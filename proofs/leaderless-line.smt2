; fairsol certificate, format 1: the obligations for `leaderless_line`. Each is unsatisfiable.
; SHA-256 of the protocol: be33253ee1da6d2e0bbd9db957302b62c06ee1d983d8ecb21dddf2dff1f19549

; Obligation 1, for every n: the bond invariant is inductive
(set-logic ALL)
(declare-const |far.2 q[l].l| Bool)
(declare-const |far.3 q[r l].l| Bool)
(declare-const |far.1 q[r].r| Bool)
(declare-const |far.3 q[r l].r| Bool)
; no link has a bond of the start, or one that a move leaves, or one that was a link before its near node moved
(assert (or
  (and |far.2 q[l].l| (not (or |far.2 q[l].l| |far.3 q[r l].l|)))
  (and |far.1 q[r].r| (not (or |far.1 q[r].r| |far.3 q[r l].r|)))
  (and |far.3 q[r l].l| (not (or |far.2 q[l].l| |far.3 q[r l].l|)))
  (and |far.3 q[r l].r| (not (or |far.1 q[r].r| |far.3 q[r l].r|)))
  (and (or |far.2 q[l].l| |far.3 q[r l].l|) (not (or |far.2 q[l].l| |far.3 q[r l].l|)))
  (and (or |far.1 q[r].r| |far.3 q[r l].r|) (not (or |far.1 q[r].r| |far.3 q[r l].r|)))))
(check-sat)
(reset)

; Obligation 2, for every n: no move happens but the live ones
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 q[]| Int)
(declare-const |now.1 q[r]| Int)
(declare-const |now.2 q[l]| Int)
(declare-const |now.3 q[r l]| Int)
(declare-const |now.bonds| Int)
(declare-const |now.built| Int)
(declare-const |now.times.0| Int)
(declare-const |now.times.1| Int)
(declare-const |now.times.2| Int)
(declare-const |now.times.3| Int)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 q[]|))
(assert (<= 0 |now.1 q[r]|))
(assert (or (not (<= 1 |now.1 q[r]|)) (and (<= 1 |now.1 q[r]|) (<= 1 |now.2 q[l]|)) (and (<= 1 |now.1 q[r]|) (<= 1 |now.3 q[r l]|))))
(assert (<= 0 |now.2 q[l]|))
(assert (or (not (<= 1 |now.2 q[l]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.1 q[r]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.3 q[r l]|))))
(assert (<= 0 |now.3 q[r l]|))
(assert (or (not (<= 1 |now.3 q[r l]|)) (and (<= 1 |now.3 q[r l]|) (<= 1 |now.2 q[l]|)) (<= 2 |now.3 q[r l]|)))
(assert (or (not (<= 1 |now.3 q[r l]|)) (and (<= 1 |now.3 q[r l]|) (<= 1 |now.1 q[r]|)) (<= 2 |now.3 q[r l]|)))
(assert (= (+ |now.0 q[]| |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) n))
(assert (<= (+ |now.1 q[r]| |now.2 q[l]| (* 2 |now.3 q[r l]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.1 q[r]| |now.2 q[l]| (* 2 |now.3 q[r l]|)) (* 2 |now.bonds|)))
(assert (<= 0 (* 2 |now.built|)))
(assert (<= (* 2 |now.built|) (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|)))
(assert (or (not (<= 1 (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|))) (<= 1 |now.built|)))
(assert (<= (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) (+ |now.bonds| |now.built|)))
; the state equation
(assert (<= 0 |now.times.0|))
(assert (<= 0 |now.times.1|))
(assert (<= 0 |now.times.2|))
(assert (<= 0 |now.times.3|))
(assert (= |now.0 q[]| (+ n (* (- 2) |now.times.0|) (- |now.times.1|) (- |now.times.2|))))
(assert (= |now.1 q[r]| (+ |now.times.0| (- |now.times.3|))))
(assert (= |now.2 q[l]| (+ |now.times.0| (- |now.times.3|))))
(assert (= |now.3 q[r l]| (+ |now.times.1| |now.times.2| (* 2 |now.times.3|))))
(assert (= |now.bonds| (+ |now.times.0| |now.times.1| |now.times.2| |now.times.3|)))
(assert (= |now.built| (+ |now.times.0| (- |now.times.3|))))
; a move that is not live
(assert false)
(check-sat)
(reset)

; Obligation 3, for every n: every step keeps the linear invariants
(set-logic ALL)
; a flow changes one of the sums
(assert false)
(check-sat)
(reset)

; Obligation 4, for every n: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
(declare-const |a.port#3| Int)
(declare-const |b.port#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (= |a#1| 0))
(assert (= |b#2| 0))
(assert (<= 0 |a.port#3|))
(assert (<= |a.port#3| 3))
(assert (<= 0 |b.port#4|))
(assert (<= |b.port#4| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 5, for every n: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
(declare-const |a.port#3| Int)
(declare-const |b.port#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (= |a#1| 0))
(assert (= |b#2| 0))
(assert (<= 0 |a.port#3|))
(assert (<= |a.port#3| 3))
(assert (<= 0 |b.port#4|))
(assert (<= |b.port#4| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 6, for every n: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
(declare-const |a.port#3| Int)
(declare-const |b.port#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (= |a#1| 0))
(assert (= |b#2| 0))
(assert (<= 0 |a.port#3|))
(assert (<= |a.port#3| 3))
(assert (<= 0 |b.port#4|))
(assert (<= |b.port#4| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 7, for every n: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |a#1| Int)
(declare-const |b#2| Int)
(declare-const |a.port#3| Int)
(declare-const |b.port#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 n))
; two nodes
(assert (= |a#1| 0))
(assert (= |b#2| 0))
(assert (<= 0 |a.port#3|))
(assert (<= |a.port#3| 3))
(assert (<= 0 |b.port#4|))
(assert (<= |b.port#4| 3))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 8, for every n: each step respects the rankings, in their order
(set-logic ALL)
(declare-const |ranking 0.1 bonds| Int)
; the weights in: `bonds` rises
(assert (= |ranking 0.1 bonds| (- 1)))
; a flow goes the wrong way
(assert (<= 0 |ranking 0.1 bonds|))
(check-sat)
(reset)

; Obligation 9, for every n: every terminal class is as `spanning` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 q[]| Int)
(declare-const |now.1 q[r]| Int)
(declare-const |now.2 q[l]| Int)
(declare-const |now.3 q[r l]| Int)
(declare-const |now.bonds| Int)
(declare-const |now.built| Int)
(declare-const |now.times.0| Int)
(declare-const |now.times.1| Int)
(declare-const |now.times.2| Int)
(declare-const |now.times.3| Int)
(declare-const |now.silent| Bool)
(declare-const |output is the shape#6| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 q[]|))
(assert (<= 0 |now.1 q[r]|))
(assert (or (not (<= 1 |now.1 q[r]|)) (and (<= 1 |now.1 q[r]|) (<= 1 |now.2 q[l]|)) (and (<= 1 |now.1 q[r]|) (<= 1 |now.3 q[r l]|))))
(assert (<= 0 |now.2 q[l]|))
(assert (or (not (<= 1 |now.2 q[l]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.1 q[r]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.3 q[r l]|))))
(assert (<= 0 |now.3 q[r l]|))
(assert (or (not (<= 1 |now.3 q[r l]|)) (and (<= 1 |now.3 q[r l]|) (<= 1 |now.2 q[l]|)) (<= 2 |now.3 q[r l]|)))
(assert (or (not (<= 1 |now.3 q[r l]|)) (and (<= 1 |now.3 q[r l]|) (<= 1 |now.1 q[r]|)) (<= 2 |now.3 q[r l]|)))
(assert (= (+ |now.0 q[]| |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) n))
(assert (<= (+ |now.1 q[r]| |now.2 q[l]| (* 2 |now.3 q[r l]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.1 q[r]| |now.2 q[l]| (* 2 |now.3 q[r l]|)) (* 2 |now.bonds|)))
(assert (<= 0 (* 2 |now.built|)))
(assert (<= (* 2 |now.built|) (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|)))
(assert (or (not (<= 1 (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|))) (<= 1 |now.built|)))
(assert (<= (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) (+ |now.bonds| |now.built|)))
; the state equation
(assert (<= 0 |now.times.0|))
(assert (<= 0 |now.times.1|))
(assert (<= 0 |now.times.2|))
(assert (<= 0 |now.times.3|))
(assert (= |now.0 q[]| (+ n (* (- 2) |now.times.0|) (- |now.times.1|) (- |now.times.2|))))
(assert (= |now.1 q[r]| (+ |now.times.0| (- |now.times.3|))))
(assert (= |now.2 q[l]| (+ |now.times.0| (- |now.times.3|))))
(assert (= |now.3 q[r l]| (+ |now.times.1| |now.times.2| (* 2 |now.times.3|))))
(assert (= |now.bonds| (+ |now.times.0| |now.times.1| |now.times.2| |now.times.3|)))
(assert (= |now.built| (+ |now.times.0| (- |now.times.3|))))
; in a terminal class
(assert (not (<= 2 |now.0 q[]|)))
(assert (not (and (<= 1 |now.0 q[]|) (<= 1 |now.1 q[r]|))))
(assert (not (and (<= 1 |now.2 q[l]|) (<= 1 |now.0 q[]|))))
(assert (not (and (<= 1 |now.2 q[l]|) (<= 1 |now.1 q[r]|) (<= 3 (+ |now.1 q[r]| |now.2 q[l]|)))))
(assert |now.silent|)
; what the formula reads
(assert (or (not (and (= (+ |now.0 q[]| |now.built|) 1) (or (= (+ |now.0 q[]| |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) n) (and (= n 1) (= (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) 0))))) |output is the shape#6|))
(assert (or (not |output is the shape#6|) (<= 1 (+ |now.0 q[]| |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|))))
; the formula is not true
(assert (not |output is the shape#6|))
(check-sat)
(reset)

; Obligation 10, for every n: every terminal class is as `falls_silent` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |now.0 q[]| Int)
(declare-const |now.1 q[r]| Int)
(declare-const |now.2 q[l]| Int)
(declare-const |now.3 q[r l]| Int)
(declare-const |now.bonds| Int)
(declare-const |now.built| Int)
(declare-const |now.silent| Bool)
(declare-const |start.silent| Bool)
(define-fun t0 () Bool (not (and (<= 1 |now.2 q[l]|) (<= 1 |now.1 q[r]|) (<= 3 (+ |now.1 q[r]| |now.2 q[l]|)))))
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 n))
; any configuration
(assert (<= 0 |now.0 q[]|))
(assert (<= 0 |now.1 q[r]|))
(assert (or (not (<= 1 |now.1 q[r]|)) (and (<= 1 |now.1 q[r]|) (<= 1 |now.2 q[l]|)) (and (<= 1 |now.1 q[r]|) (<= 1 |now.3 q[r l]|))))
(assert (<= 0 |now.2 q[l]|))
(assert (or (not (<= 1 |now.2 q[l]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.1 q[r]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.3 q[r l]|))))
(assert (<= 0 |now.3 q[r l]|))
(assert (or (not (<= 1 |now.3 q[r l]|)) (and (<= 1 |now.3 q[r l]|) (<= 1 |now.2 q[l]|)) (<= 2 |now.3 q[r l]|)))
(assert (or (not (<= 1 |now.3 q[r l]|)) (and (<= 1 |now.3 q[r l]|) (<= 1 |now.1 q[r]|)) (<= 2 |now.3 q[r l]|)))
(assert (= (+ |now.0 q[]| |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) n))
(assert (<= (+ |now.1 q[r]| |now.2 q[l]| (* 2 |now.3 q[r l]|)) (* 2 |now.bonds|)))
(assert (= (+ |now.1 q[r]| |now.2 q[l]| (* 2 |now.3 q[r l]|)) (* 2 |now.bonds|)))
(assert (<= 0 (* 2 |now.built|)))
(assert (<= (* 2 |now.built|) (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|)))
(assert (or (not (<= 1 (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|))) (<= 1 |now.built|)))
(assert (<= (+ |now.1 q[r]| |now.2 q[l]| |now.3 q[r l]|) (+ |now.bonds| |now.built|)))
; in a terminal class
(assert (not (<= 2 |now.0 q[]|)))
(assert (not (and (<= 1 |now.0 q[]|) (<= 1 |now.1 q[r]|))))
(assert (not (and (<= 1 |now.2 q[l]|) (<= 1 |now.0 q[]|))))
(assert t0)
(assert |now.silent|)
; what the formula reads
(assert (ite |now.silent| (and (not (<= 2 |now.0 q[]|)) (not (and (<= 1 |now.0 q[]|) (<= 1 |now.1 q[r]|))) (not (and (<= 1 |now.2 q[l]|) (<= 1 |now.0 q[]|))) t0) (or (<= 2 |now.0 q[]|) (and (<= 1 |now.0 q[]|) (<= 1 |now.1 q[r]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.0 q[]|)) (and (<= 1 |now.2 q[l]|) (<= 1 |now.1 q[r]|) (<= 2 |now.built|)))))
; the formula is not true
(assert (not |now.silent|))
; what the formula reads
(assert (ite |start.silent| (not (<= 2 n)) (<= 2 n)))
; the formula is not true
(assert (not |start.silent|))
(check-sat)
(reset)
