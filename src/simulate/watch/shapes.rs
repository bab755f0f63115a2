//! Answering `output is` from the output's running totals, which mostly saves looking at it.

use crate::ir::{Expr, Instance, Shape};
use crate::simulate::world::Totals;

#[derive(Clone, Copy, PartialEq)]
enum Family {
    /// On a grid, where a line cannot close.
    Straight,
    Path,
    Ring,
    Star,
    Square,
    Rectangle,
    Drawn,
}

/// What is known ahead about the output that a formula asks for.
pub struct Wanted {
    family: Family,
    /// The copies, and the nodes in each if the shape says. `None` if working them out fails.
    sizes: Option<(i128, Option<i128>)>,
}

impl Wanted {
    pub fn new(instance: &Instance, copies: &Expr, shape: &Shape) -> Wanted {
        let whole = |expr: &Expr| instance.whole(expr, instance.protocol.init.span).map(i128::from);
        let given = |size: &Option<Expr>| size.as_ref().map(whole);
        let (family, nodes) = match shape {
            Shape::Line(size) if instance.protocol.model.is_grid() => {
                (Family::Straight, given(size))
            }
            Shape::Line(size) => (Family::Path, given(size)),
            Shape::Ring(size) => (Family::Ring, given(size)),
            Shape::Star(size) => (Family::Star, given(size)),
            Shape::Square(side) => (Family::Square, given(side).map(|side| side.map(|d| d * d))),
            Shape::Rectangle(sides) => {
                (Family::Rectangle, sides.as_ref().map(|(a, b)| Ok(whole(a)? * whole(b)?)))
            }
            Shape::Drawn(..) | Shape::Outline(..) => {
                (Family::Drawn, Some(whole(&Expr::Extent(Box::new(shape.clone()), None))))
            }
        };
        Wanted { family, sizes: whole(copies).ok().zip(nodes.transpose().ok()) }
    }

    /// Whether an output with these totals is what is wanted, if they settle that.
    pub fn is_met(&self, totals: Totals) -> Option<bool> {
        let (copies, each) = self.sizes?;
        let [nodes, bonds, leaves, forks] =
            [totals.nodes, totals.bonds, totals.leaves, totals.forks].map(i128::from);
        if each.is_some_and(|each| each.checked_mul(copies) != Some(nodes)) {
            return Some(false);
        }
        // A rectangle of a by b has ab nodes and 2ab - (a + b) bonds, which gives (a - b)^2.
        let skew = (2 * nodes - bonds).pow(2) - 4 * nodes;
        let possible = match self.family {
            Family::Straight | Family::Path => forks == 0 && nodes - bonds == copies,
            Family::Ring => forks == 0 && leaves == 0 && nodes == bonds,
            Family::Star => nodes - bonds == copies && nodes - leaves <= copies,
            Family::Square => copies != 1 || skew == 0,
            Family::Rectangle => copies != 1 || (skew >= 0 && skew.isqrt().pow(2) == skew),
            Family::Drawn => true,
        };
        let enough = matches!(self.family, Family::Straight | Family::Star) && copies == 1;
        (!possible || enough).then_some(possible)
    }
}
