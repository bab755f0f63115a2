//! What formulas read from a configuration, whichever back end holds it.

use super::eval::{Eval, Evaluated};
use super::{Expr, Fold, Observable, Pattern, Picture, Shape, Value};
use crate::geometry::{Cell, Figure, marked_polyomino};

/// A configuration, as far as a formula can see it.
///
/// The callbacks may come in any order and may repeat a state, but never with a count of 0.
pub trait View {
    /// Calls `each(state, nodes in it)`.
    fn census(&self, each: &mut dyn FnMut(&Value, u64));
    /// Calls `each(state, bonds, nodes in that state with that many bonds)`.
    fn degrees(&self, each: &mut dyn FnMut(&Value, u64, u64));
    /// Calls `each(part, copies of it)` for the connected parts of the output.
    fn output(&self, each: &mut dyn FnMut(&Part<'_>, u64));
    fn components(&self) -> u64;
    fn largest(&self) -> u64;
    fn bonds(&self) -> u64;
    fn silent(&self) -> bool;

    /// The value of a term that reads the configuration, if the view keeps a tally of it.
    fn recall(&self, _term: &Expr) -> Option<Value> {
        None
    }
}

/// A connected part of the output: output nodes, joined by bonds between output nodes.
pub struct Part<'a> {
    /// A lone node may leave out its cell in any model.
    pub figure: Figure<'a>,
    /// The states, in the order of the figure's cells.
    pub states: &'a [&'a Value],
}

/// No shape is drawn in a box with more cells than this.
const MOST_CELLS: u64 = 1 << 24;

impl<'a> Eval<'a> {
    fn configuration(&self) -> Evaluated<&'a dyn View> {
        self.view.ok_or_else(|| "only a formula can read the configuration".into())
    }

    /// Runs `each` on every state with its number of nodes, up to the first failure.
    fn census(
        &mut self,
        mut each: impl FnMut(&mut Self, &Value, u64) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let (mut result, before) = (Ok(()), self.work);
        self.configuration()?.census(&mut |state, nodes| {
            if result.is_ok() {
                // The limit on work is for each state, so that it never limits a configuration.
                self.work = before;
                result = each(self, state, nodes);
            }
        });
        result
    }

    pub(super) fn over_nodes(
        &mut self,
        fold: Fold,
        states: &Pattern,
        body: &Expr,
    ) -> Evaluated<Value> {
        let mut total = None;
        self.census(|eval, state, nodes| match eval.matches(states, state)? {
            true => eval.accumulate(fold, &mut total, body, nodes),
            false => Ok(()),
        })?;
        Ok(total.unwrap_or(fold.of_nothing()))
    }

    fn nodes_in(&mut self, states: &Pattern) -> Evaluated<u64> {
        let mut total = 0;
        self.census(|eval, state, nodes| {
            total += nodes * u64::from(eval.matches(states, state)?);
            Ok(())
        })?;
        Ok(total)
    }

    pub(super) fn observe(&mut self, observable: &Observable) -> Evaluated<Value> {
        let (view, protocol) = (self.configuration()?, &*self.instance.protocol);
        let number = match observable {
            Observable::Count(states) => self.nodes_in(states)?,
            // These two patterns number their variables afresh, so they need their own frame.
            Observable::Halted => self.calling(&[], |eval| eval.nodes_in(&protocol.halt))?,
            Observable::Outputs => self.calling(&[], |eval| eval.nodes_in(&protocol.output))?,
            Observable::Degree(wanted, states) => {
                let (wanted, mut total): (_, Evaluated<u64>) = (self.int(wanted)?, Ok(0));
                view.degrees(&mut |state, degree, nodes| {
                    if let (Ok(sum), true) = (&total, degree as i64 == wanted) {
                        total = self.matches(states, state).map(|is| sum + nodes * u64::from(is));
                    }
                });
                total?
            }
            Observable::Components => view.components(),
            Observable::Largest => view.largest(),
            Observable::Bonds => view.bonds(),
            Observable::Silent => return Ok(Value::Bool(view.silent())),
            Observable::OutputIs(copies, shape) => {
                let (wanted, mut found) = (self.int(copies)?, 0);
                let (mut all_fit, before) = (Ok(true), self.work);
                view.output(&mut |part, copies| {
                    found += copies as i64;
                    self.work = before;
                    if let Ok(so_far) = all_fit {
                        all_fit = self.fits(shape, part).map(|fits| fits && so_far);
                    }
                });
                return Ok(Value::Bool(all_fit? && found == wanted));
            }
        };
        Ok(Value::Int(number as i64))
    }

    fn fits(&mut self, shape: &Shape, part: &Part<'_>) -> Evaluated<bool> {
        let lone = Figure { cells: &[Cell::ORIGIN], ..part.figure };
        let figure = if part.figure.nodes == 1 { &lone } else { &part.figure };
        let mut is = |size: Option<&Expr>, found: usize| -> Evaluated<bool> {
            size.map_or(Ok(true), |size| Ok(self.int(size)? == found as i64))
        };
        Ok(match (shape, figure) {
            (Shape::Line(size), _) => figure.is_line() && is(size.as_ref(), figure.nodes)?,
            (Shape::Ring(size), _) => figure.is_ring() && is(size.as_ref(), figure.nodes)?,
            (Shape::Star(size), _) => figure.is_star() && is(size.as_ref(), figure.nodes)?,
            (Shape::Square(side), _) => match figure.rectangle() {
                Some((short, long)) => short == long && is(side.as_ref(), long)?,
                None => false,
            },
            (Shape::Rectangle(sides), _) => match (figure.rectangle(), sides) {
                (Some((short, long)), Some((a, b))) => {
                    let (a, b) = (self.int(a)?, self.int(b)?);
                    (a.min(b), a.max(b)) == (short as i64, long as i64)
                }
                (found, _) => found.is_some(),
            },
            (Shape::Drawn(drawn, arguments) | Shape::Outline(drawn, arguments), _) => {
                let (cells, states): (Vec<_>, Vec<_>) =
                    self.draw(*drawn, arguments)?.into_iter().unzip();
                let mut failure = None;
                let spatial = self.instance.protocol.model.is_spatial();
                let covers = figure.covers(&cells, spatial, |node, cell| {
                    if matches!(shape, Shape::Outline(..)) {
                        return true;
                    }
                    let agrees = self.calling(&[], |e| e.matches(&states[cell], part.states[node]));
                    agrees.map_err(|why| failure = Some(why)).unwrap_or(false)
                });
                failure.map_or(Ok(covers), Err)?
            }
        })
    }

    pub(super) fn extent(&mut self, shape: &Shape, axis: Option<usize>) -> Evaluated<i64> {
        let (Shape::Drawn(shape, arguments) | Shape::Outline(shape, arguments)) = shape else {
            return Err("only a drawn shape has a width, a height and an area".into());
        };
        let cells = self.draw(*shape, arguments)?;
        let (low, high) = Cell::bounds(cells.iter().map(|(cell, _)| *cell));
        Ok(match axis {
            Some(axis) if !cells.is_empty() => i64::from((high - low).0[axis]) + 1,
            _ => cells.len() as i64,
        })
    }

    /// The cells of a shape, each with a pattern in which nothing is left to evaluate.
    pub(super) fn draw(
        &mut self,
        shape: usize,
        arguments: &[Expr],
    ) -> Evaluated<Vec<(Cell, Pattern)>> {
        let picture = &self.instance.protocol.shapes[shape].picture;
        self.calling(arguments, |eval| {
            let mut drawn = Vec::new();
            match picture {
                Picture::Cells(cells) => {
                    for (cell, state) in cells {
                        drawn.push((*cell, eval.closed(state)?));
                    }
                }
                Picture::Formula { width, height, x, y, present, state } => {
                    let (width, height) = (eval.count(width)?, eval.count(height)?);
                    if width.saturating_mul(height) > MOST_CELLS {
                        return Err(format!("a box of {width} by {height} is too large").into());
                    }
                    for at in 0..width * height {
                        let (across, up) = (at % width, at / width);
                        eval.bind(*x, Value::Int(across as i64));
                        eval.bind(*y, Value::Int(up as i64));
                        if eval.truth(present)? {
                            drawn.push((
                                Cell::planar(across as i32, up as i32),
                                eval.closed(state)?,
                            ));
                        }
                    }
                }
                Picture::Polyomino { number, marked, others } => {
                    let number = eval.count(number)?;
                    let (cells, mark) = marked_polyomino(number as usize)
                        .ok_or_else(|| format!("there is no polyomino number {number}"))?;
                    for (at, cell) in cells.iter().enumerate() {
                        drawn.push((*cell, eval.closed(if at == mark { marked } else { others })?));
                    }
                }
                Picture::Choice(cases) => {
                    for (condition, shape, arguments) in cases {
                        if eval.truth(condition)? {
                            return eval.draw(*shape, arguments);
                        }
                    }
                    return Err("no case of the shape fits".into());
                }
            }
            Ok(drawn)
        })
    }

    /// The pattern with each expression in it replaced by its value.
    fn closed(&mut self, pattern: &Pattern) -> Evaluated<Pattern> {
        let mut all = |parts: &[Pattern]| -> Evaluated<Vec<Pattern>> {
            parts.iter().map(|part| self.closed(part)).collect()
        };
        Ok(match pattern {
            Pattern::Any | Pattern::Const(_) => pattern.clone(),
            Pattern::Variant(variant, parts) => Pattern::Variant(*variant, all(parts)?),
            Pattern::List(parts) => Pattern::List(all(parts)?),
            Pattern::Or(parts) => Pattern::Or(all(parts)?),
            Pattern::Equal(expr) => Pattern::Const(self.value(expr)?),
            Pattern::Bind(_, inner) => self.closed(inner)?,
            Pattern::Some(inner) => Pattern::Some(Box::new(self.closed(inner)?)),
        })
    }
}
