//! Shapes: their definitions, and their uses in formulas.

use itertools::Itertools;

use super::define::{Defined, Key, truth};
use super::types::STATE;
use super::{Lower, PLACEHOLDER, Reach, Ty};
use crate::geometry::Cell;
use crate::ir::{Binary, Expr, Model, Observable, Pattern, Picture, Shape, ShapeDef, Span};
use crate::lang::syntax::{self, Case, Drawing, Form, Formula, Term};

const ON_GRID: [&str; 3] = ["line", "square", "rectangle"];
const IN_NETWORK: [&str; 3] = ["line", "ring", "star"];

impl<'a> Lower<'a> {
    pub(super) fn define_shape(&mut self, shape: &'a syntax::Shape) -> Defined {
        let span = shape.name.span;
        if !self.protocol.model.is_grid() {
            self.problems.at(span, "shapes can be drawn only on a grid");
        }
        let arguments =
            self.bind_arguments(&shape.arguments).into_iter().map(|(_, ty)| ty).collect();
        let picture = match &shape.drawing {
            Drawing::Rows(rows) => self.rows(rows, span),
            Drawing::Nodes(nodes) => self.embedded(nodes),
            Drawing::Formula(formula) => self.formula(formula),
            Drawing::Cases(cases) => {
                Picture::Choice(cases.iter().filter_map(|c| self.choice(c)).collect())
            }
            Drawing::Term(term) => match term.applied() {
                Some(("polyomino", [number, marked, others])) => Picture::Polyomino {
                    number: self.int(&number.value),
                    marked: self.cell(&marked.value),
                    others: self.cell(&others.value),
                },
                Some(("polyomino", given)) => {
                    self.takes("polyomino", 3, given.len(), term.span);
                    Picture::Cells(Vec::new())
                }
                _ => {
                    let only = self.drawn(term).map(|(shape, values)| (truth(true), shape, values));
                    Picture::Choice(only.into_iter().collect())
                }
            },
        };
        self.protocol.shapes.push(ShapeDef { name: shape.name.text.clone(), picture, span });
        Defined { index: self.protocol.shapes.len() - 1, arguments, ..Defined::default() }
    }

    pub(super) fn cell(&mut self, term: &'a Term) -> Pattern {
        self.scoped(|lower| lower.pattern(term, &STATE))
    }

    fn rows(&mut self, rows: &'a [Vec<Option<Term>>], span: Span) -> Picture {
        let mut cells = Vec::new();
        for (from_top, row) in rows.iter().enumerate() {
            for (x, term) in row.iter().enumerate() {
                let at = Cell::planar(x as i32, (rows.len() - 1 - from_top) as i32);
                cells.extend(term.as_ref().map(|term| (at, self.cell(term))));
            }
        }
        if cells.is_empty() {
            self.problems.at(span, "this shape has no cells");
        }
        Picture::Cells(cells)
    }

    fn formula(&mut self, formula: &'a Formula) -> Picture {
        let [width, height] = formula.sides.each_ref().map(|side| self.int(side));
        let [x, y] = formula.coordinates.each_ref().map(|name| self.bind(&name.text, Ty::Int));
        let present = formula.present.as_ref().map_or(truth(true), |term| self.condition(term));
        let state = formula.state.as_ref().map_or(Pattern::Any, |term| self.cell(term));
        Picture::Formula { width, height, x, y, present, state }
    }

    fn choice(&mut self, case: &'a Case) -> Option<(Expr, usize, Vec<Expr>)> {
        if let Some(extra) = case.left.get(1).or(case.guard.as_ref()) {
            self.problems.at(extra.span, "a case of a shape reads `CONDITION -> SHAPE`");
        }
        self.scoped(|lower| {
            let test = match case.left[0].form {
                Form::Blank => truth(true),
                _ => lower.condition(&case.left[0]),
            };
            lower.drawn(&case.right).map(|(shape, arguments)| (test, shape, arguments))
        })
    }

    /// A declared shape with its arguments.
    pub(super) fn drawn(&mut self, term: &'a Term) -> Option<(usize, Vec<Expr>)> {
        let Some((name, arguments)) = term.applied() else {
            self.problems.at(term.span, "expected a shape");
            return None;
        };
        if !self.shapes.contains_key(name) {
            if ON_GRID.contains(&name) || IN_NETWORK.contains(&name) {
                self.problems.at(term.span, "only a shape declared with `shape` can stand here");
            } else {
                let built_in = ON_GRID.into_iter().chain(IN_NETWORK);
                let known = self.shapes.keys().copied().sorted().chain(built_in).collect_vec();
                self.problems.unknown(term.span, "shape", name, &known, "");
            }
            return None;
        }
        let (shape, terms) = (self.demand(Key::Shape(name), term.span), self.unlabelled(arguments));
        shape
            .value
            .is_none()
            .then(|| (shape.index, self.passed(name, &terms, &shape.arguments, term.span)))
    }

    /// A declared shape, or its outline.
    fn declared(&mut self, term: &'a Term) -> Option<Shape> {
        match term.applied() {
            Some(("outline", [inner])) if !self.shapes.contains_key("outline") => {
                self.drawn(&inner.value).map(|(shape, arguments)| Shape::Outline(shape, arguments))
            }
            _ => self.drawn(term).map(|(shape, arguments)| Shape::Drawn(shape, arguments)),
        }
    }

    pub(super) fn extent(&mut self, term: &'a Term, axis: Option<usize>) -> Expr {
        self.declared(term).map_or(PLACEHOLDER, |shape| Expr::Extent(Box::new(shape), axis))
    }

    /// `output is term`, where the term is `SHAPE` or `K * SHAPE`.
    pub(super) fn output_is(&mut self, term: &'a Term, span: Span) -> Expr {
        self.reads(Reach::Configuration, span);
        let (copies, term) = self.copies(term);
        let Some(shape) = self.shape(term) else { return PLACEHOLDER };
        Expr::Observe(Observable::OutputIs(Box::new(copies), Box::new(shape)))
    }

    /// Splits `K * x` into K and x.
    pub(super) fn copies(&mut self, term: &'a Term) -> (Expr, &'a Term) {
        match &term.form {
            Form::Binary(Binary::Mul, sides) => (self.int(&sides[0]), &sides[1]),
            _ => (Expr::int(1), term),
        }
    }

    fn shape(&mut self, term: &'a Term) -> Option<Shape> {
        let built_in = |(name, _): &(&str, _)| {
            (ON_GRID.contains(name) || IN_NETWORK.contains(name)) && !self.shapes.contains_key(name)
        };
        let Some((name, arguments)) = term.applied().filter(built_in) else {
            return self.declared(term);
        };
        let (place, fitting) = match self.protocol.model {
            Model::Population { .. } => {
                self.problems.at(term.span, "a population has no bonds, and so no shapes");
                return None;
            }
            Model::Network => ("in a network", IN_NETWORK),
            _ => ("on a grid", ON_GRID),
        };
        if self.model_known && !fitting.contains(&name) {
            let problem = self.problems.at(term.span, format!("there is no `{name}` {place}"));
            problem.help(format!("choose from {}", fitting.join(", ")));
        }
        let terms = self.unlabelled(arguments);
        if !terms.is_empty() {
            self.takes(name, if name == "rectangle" { 2 } else { 1 }, terms.len(), term.span);
        }
        let mut sizes = terms.into_iter().map(|size| self.int(size));
        Some(match name {
            "line" => Shape::Line(sizes.next()),
            "square" => Shape::Square(sizes.next()),
            "ring" => Shape::Ring(sizes.next()),
            "star" => Shape::Star(sizes.next()),
            _ => Shape::Rectangle(sizes.next_tuple()),
        })
    }
}
