; The proposition of section 7.1 of Michail (arXiv 1503.01913), for every shape within a 6 x 6 box:
; a connected shape is a rectangle exactly when no local defect shows.
;
; This file is written by hand, and belongs to no protocol. Its one query is unsatisfiable.
;
; A set of cells is a bit vector in which cell (x, y) is bit 7 y + x. The seventh column and the
; seventh row stay empty, so that a shift never wraps from one row into the next.
(set-logic QF_BV)
(define-sort Cells () (_ BitVec 49))
(define-fun nothing () Cells (_ bv0 49))
(define-fun box () Cells #b0000000011111101111110111111011111101111110111111)

(define-fun right ((s Cells)) Cells (bvshl s (_ bv1 49)))
(define-fun left ((s Cells)) Cells (bvlshr s (_ bv1 49)))
(define-fun up ((s Cells)) Cells (bvshl s (_ bv7 49)))
(define-fun down ((s Cells)) Cells (bvlshr s (_ bv7 49)))
(define-fun within ((s Cells) (t Cells)) Bool (= (bvand s t) s))

; A shape: its nodes, those bonded to their right neighbour, and those bonded to the one above.
(declare-const nodes Cells)
(declare-const across Cells)
(declare-const upwards Cells)
(define-fun side-by-side () Cells (bvand nodes (left nodes)))
(define-fun one-on-another () Cells (bvand nodes (down nodes)))
(define-fun is-shape () Bool
  (and (distinct nodes nothing) (within nodes box)
       (within across side-by-side) (within upwards one-on-another)))

; The block that the shape spans: from its lowest node, as far right and as far up as it has nodes.
(define-fun corner () Cells (bvand nodes (bvneg nodes)))
(define-fun go-right ((s Cells)) Cells (bvor s (bvand nodes (right s))))
(define-fun go-up ((s Cells)) Cells (bvor s (bvand nodes (up s))))
(define-fun base () Cells (go-right (go-right (go-right (go-right (go-right corner))))))
(define-fun side () Cells (go-up (go-up (go-up (go-up (go-up corner))))))
(define-fun widen ((s Cells)) Cells (bvand box (bvor s (right s))))
(define-fun raise ((s Cells)) Cells (bvand box (bvor s (up s))))
(define-fun block () Cells
  (bvand (raise (raise (raise (raise (raise base))))) (widen (widen (widen (widen (widen side)))))))

; A rectangle is that block, with every bond between neighbours.
(define-fun has-every-bond () Bool (and (= across side-by-side) (= upwards one-on-another)))
(define-fun is-rectangle () Bool (and (= nodes block) has-every-bond))

; In a connected shape, a set that holds one node and that no bond leaves holds them all. The query
; assumes this only of the block, which holds the corner, and so it covers every connected shape.
(define-fun bonded-to ((s Cells)) Cells
  (bvor (right (bvand s across)) (bvand (left s) across)
        (up (bvand s upwards)) (bvand (down s) upwards)))
(define-fun is-connected () Bool (=> (within (bonded-to block) block) (within nodes block)))

; The local defects: two neighbours without a bond, or a node with two bonds at a right angle and no
; node in the corner between them. Each of the four corners is given by its block's lowest cell.
(define-fun open-corners () Cells
  (bvor (bvand across upwards (bvnot (left (down nodes))))
        (bvand across (left upwards) (bvnot (down nodes)))
        (bvand (down across) upwards (bvnot (left nodes)))
        (bvand (down across) (left upwards) (bvnot nodes))))
(define-fun shows-defect () Bool (or (not has-every-bond) (distinct open-corners nothing)))

(assert is-shape)
(assert is-connected)
(assert (= is-rectangle shows-defect))
(check-sat)
