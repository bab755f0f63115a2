; fairsol certificate, format 1: the obligations for `approximate_majority`. Each is unsatisfiable.
; SHA-256 of the protocol: a77aa6889a1a9844a39fd985442220456285a09bfd71de283a90602996c47293

; Obligation 1, for every n and lead: every step keeps the linear invariants
(set-logic ALL)
; a flow changes one of the sums
(assert false)
(check-sat)
(reset)

; Obligation 2, for every n and lead: `keeps_an_opinion` is true in every reachable configuration
(set-logic ALL)
(declare-const n Int)
(declare-const |lead#0| Int)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 U| Int)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 |lead#0|))
(assert (<= (+ (div n 2) |lead#0| 1) n))
(assert (<= 0 (+ (div n 2) |lead#0| 1)))
(assert (<= 0 (+ n (- (div n 2)) (- |lead#0|) (- 1))))
; any configuration
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 U|))
(assert (= (+ |now.0 A| |now.1 B| |now.2 U|) n))
; traps and siphons
(assert (or (not (<= 1 n)) (<= 1 (+ |now.0 A| |now.1 B|))))
(assert (or (<= 1 (+ n (- (div n 2)) (- |lead#0|) (- 1))) (not (<= 1 (+ |now.1 B| |now.2 U|)))))
; the formula is not true
(assert (not (<= 1 (+ |now.0 A| |now.1 B|))))
(check-sat)
(reset)

; Obligation 3, for every n and lead: every expression in a rule has a value
(set-logic ALL)
(declare-const n Int)
(declare-const |lead#0| Int)
(declare-const |a#3| Int)
(declare-const |b#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 |lead#0|))
(assert (<= (+ (div n 2) |lead#0| 1) n))
(assert (<= 0 (+ (div n 2) |lead#0| 1)))
(assert (<= 0 (+ n (- (div n 2)) (- |lead#0|) (- 1))))
; two nodes
(assert (or (= |a#3| 0) (= |a#3| 1) (= |a#3| 2)))
(assert (or (= |b#4| 0) (= |b#4| 1) (= |b#4| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 4, for every n and lead: no rule takes a field out of its range
(set-logic ALL)
(declare-const n Int)
(declare-const |lead#0| Int)
(declare-const |a#3| Int)
(declare-const |b#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 |lead#0|))
(assert (<= (+ (div n 2) |lead#0| 1) n))
(assert (<= 0 (+ (div n 2) |lead#0| 1)))
(assert (<= 0 (+ n (- (div n 2)) (- |lead#0|) (- 1))))
; two nodes
(assert (or (= |a#3| 0) (= |a#3| 1) (= |a#3| 2)))
(assert (or (= |b#4| 0) (= |b#4| 1) (= |b#4| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 5, for every n and lead: no halting state takes part in an effective rule
(set-logic ALL)
(declare-const n Int)
(declare-const |lead#0| Int)
(declare-const |a#3| Int)
(declare-const |b#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 |lead#0|))
(assert (<= (+ (div n 2) |lead#0| 1) n))
(assert (<= 0 (+ (div n 2) |lead#0| 1)))
(assert (<= 0 (+ n (- (div n 2)) (- |lead#0|) (- 1))))
; two nodes
(assert (or (= |a#3| 0) (= |a#3| 1) (= |a#3| 2)))
(assert (or (= |b#4| 0) (= |b#4| 1) (= |b#4| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 6, for every n and lead: no interaction has two results
(set-logic ALL)
(declare-const n Int)
(declare-const |lead#0| Int)
(declare-const |a#3| Int)
(declare-const |b#4| Int)
; the instance
(assert (<= 1 n))
(assert (<= 0 |lead#0|))
(assert (<= (+ (div n 2) |lead#0| 1) n))
(assert (<= 0 (+ (div n 2) |lead#0| 1)))
(assert (<= 0 (+ n (- (div n 2)) (- |lead#0|) (- 1))))
; two nodes
(assert (or (= |a#3| 0) (= |a#3| 1) (= |a#3| 2)))
(assert (or (= |b#4| 0) (= |b#4| 1) (= |b#4| 2)))
; a fault
(assert false)
(check-sat)
(reset)

; Obligation 7, for every n and lead: each step of a layer lowers that layer's ranking
(set-logic ALL)
(declare-const |ranking 0.0 count(A)| Int)
(declare-const |ranking 0.1 count(B)| Int)
(declare-const |ranking 1.0 count(A)| Int)
(declare-const |ranking 1.1 count(B)| Int)
; the weights in: `count(A) - count(B)` falls
(assert (= |ranking 0.0 count(A)| 1))
(assert (= |ranking 0.1 count(B)| (- 1)))
; the weights in: `count(A) + count(B)` rises
(assert (= |ranking 1.0 count(A)| (- 1)))
(assert (= |ranking 1.1 count(B)| (- 1)))
; a flow goes the wrong way
(assert (or (<= 0 (- |ranking 0.0 count(A)|)) (<= 0 |ranking 1.0 count(A)|) (<= 0 |ranking 1.1 count(B)|)))
(check-sat)
(reset)

; Obligation 8, for every n and lead: what follows layer 1 wakes no layer up to it
(set-logic ALL)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 U| Int)
; counts
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 U|))
; these layers have ended
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.1 B|))))
; a step of the next layer, or of none, wakes one
(assert (or (and (<= 1 |now.0 A|) (<= 1 |now.2 U|) (<= 1 (+ |now.0 A| 1)) (<= 1 |now.1 B|)) (and (<= 1 |now.1 B|) (<= 1 |now.2 U|) (<= 1 |now.0 A|) (<= 1 (+ |now.1 B| 1)))))
(check-sat)
(reset)

; Obligation 9, for every n and lead: what follows layer 2 wakes no layer up to it
(set-logic ALL)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 U| Int)
; counts
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 U|))
; these layers have ended
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.1 B|))))
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.2 U|))))
(assert (not (and (<= 1 |now.1 B|) (<= 1 |now.2 U|))))
; a step of the next layer, or of none, wakes one
(assert (<= 1 |now.0 A|))
(assert (<= 1 |now.1 B|))
(assert (or (and (<= 1 |now.0 A|) (<= 1 (+ |now.1 B| (- 1)))) (and (<= 1 |now.0 A|) (<= 1 (+ |now.2 U| 1))) (and (<= 1 (+ |now.1 B| (- 1))) (<= 1 (+ |now.2 U| 1)))))
(check-sat)
(reset)

; Obligation 10, for every n and lead: every terminal class is as `agrees` asks
(set-logic ALL)
(declare-const n Int)
(declare-const |lead#0| Int)
(declare-const |now.0 A| Int)
(declare-const |now.1 B| Int)
(declare-const |now.2 U| Int)
(declare-const |now.silent| Bool)
; the instance and its start
(assert (<= 1 n))
(assert (<= 0 |lead#0|))
(assert (<= (+ (div n 2) |lead#0| 1) n))
(assert (<= 0 (+ (div n 2) |lead#0| 1)))
(assert (<= 0 (+ n (- (div n 2)) (- |lead#0|) (- 1))))
; any configuration
(assert (<= 0 |now.0 A|))
(assert (<= 0 |now.1 B|))
(assert (<= 0 |now.2 U|))
(assert (= (+ |now.0 A| |now.1 B| |now.2 U|) n))
; what has been proved to hold always
(assert (<= 1 (+ |now.0 A| |now.1 B|)))
; in a terminal class
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.1 B|))))
(assert (not (and (<= 1 |now.1 B|) (<= 1 |now.0 A|))))
(assert (not (and (<= 1 |now.0 A|) (<= 1 |now.2 U|))))
(assert (not (and (<= 1 |now.1 B|) (<= 1 |now.2 U|))))
(assert |now.silent|)
; the formula is not true
(assert (not (= |now.0 A| n)))
(assert (not (= |now.1 B| n)))
(check-sat)
(reset)
