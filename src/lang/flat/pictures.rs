//! Shapes with their arguments worked out: in the core's words if it has them, or else as pictures.

use std::cell::RefCell;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::formula::Flattener;
use super::names::Names;
use super::runs;
use super::term::{Level, TRUE, Term};
use crate::geometry::{Cell, Port};
use crate::ir::{Expr, Pattern, Shape, Value};
use crate::lang::parser::CONTINUATIONS;

/// The `shape` blocks so far, each as its name, its arguments and its lines.
#[derive(Default)]
pub struct Pictures(Vec<(String, &'static str, Vec<String>)>);

/// The pattern in each cell.
type Cells = BTreeMap<Cell, String>;

const ANY_STATE: &str = "*";

impl Pictures {
    pub fn blocks(&self) -> Vec<String> {
        let block = |(name, arguments, lines): &(String, &str, Vec<String>)| {
            format!("shape {name}{arguments}\n    {}\nend", lines.join("\n    "))
        };
        self.0.iter().map(block).collect()
    }

    /// The name of the block with these lines.
    fn declare(&mut self, arguments: &'static str, lines: Vec<String>, names: &Names) -> String {
        if let Some((name, ..)) = self.0.iter().find(|(_, _, other)| *other == lines) {
            return name.clone();
        }
        let name = names.fresh(format!("picture{}", self.0.len() + 1));
        self.0.push((name.clone(), arguments, lines));
        name
    }

    fn draw(&mut self, cells: &Cells, names: &Names) -> String {
        if cells.keys().any(|cell| cell.0[2] != 0) {
            return self.declare("", by_bonds(cells), names);
        }
        let (Cell([left, bottom, _]), Cell([right, top, _])) = Cell::bounds(cells.keys().copied());
        let cell = |x, y| cells.get(&Cell::planar(x, y)).map_or(".", String::as_str);
        let rows = (bottom..=top).rev().map(|y| (left..=right).map(|x| cell(x, y)).join(" "));
        self.declare("", rows.collect(), names)
    }

    /// The item of `init` for a connected component.
    pub fn bonded(&mut self, nodes: &[(Cell, Value)], names: &Names) -> String {
        if nodes.iter().map(|(cell, _)| &cell.0[1..]).all_equal() {
            let states = nodes.iter().sorted().map(|(_, state)| (1, names.of(state).to_owned()));
            return format!("row({})", runs(states));
        }
        let cells = nodes.iter().map(|(cell, state)| (*cell, in_picture(names.of(state))));
        self.draw(&cells.collect(), names)
    }
}

/// The lines of a shape that leaves the plane, which cannot be drawn.
fn by_bonds(cells: &Cells) -> Vec<String> {
    let numbers: BTreeMap<Cell, usize> = cells.keys().copied().zip(1..).collect();
    let line = |(cell, state): (&Cell, &String)| {
        let bond =
            |port: Port| Some(format!(", {port} node{}", numbers.get(&(*cell + port.step()))?));
        let bonds: String = [Port::R, Port::U, Port::F].into_iter().filter_map(bond).collect();
        format!("node{}: {state}{bonds}", numbers[cell])
    };
    cells.iter().map(line).collect()
}

/// A state's name, so that it cannot be taken for a keyword at the start of a row.
fn in_picture(name: &str) -> String {
    let keyword = name == "end" || CONTINUATIONS.contains(&name);
    if keyword { format!("({name})") } else { name.to_owned() }
}

impl Flattener<'_> {
    pub fn extent(&mut self, shape: &Shape, axis: Option<usize>) -> Term {
        let (Shape::Drawn(shape, arguments) | Shape::Outline(shape, arguments)) = shape else {
            return Term::Fails;
        };
        let arguments = self.terms(arguments);
        self.strict(&arguments, &|all| Expr::Extent(Box::new(Shape::Drawn(*shape, all)), axis))
    }

    /// What follows `output is`.
    pub fn shape(&mut self, shape: &Shape) -> String {
        let (name, sizes) = match shape {
            Shape::Line(size) => ("line", self.terms(size)),
            Shape::Square(side) => ("square", self.terms(side)),
            Shape::Ring(size) => ("ring", self.terms(size)),
            Shape::Star(size) => ("star", self.terms(size)),
            Shape::Rectangle(sides) => {
                ("rectangle", self.terms(sides.iter().flat_map(|(a, b)| [a, b])))
            }
            Shape::Drawn(shape, arguments) => return self.drawn(*shape, arguments, false),
            Shape::Outline(shape, arguments) => return self.drawn(*shape, arguments, true),
        };
        match sizes.iter().map(|size| size.number(Level::Loosest)).join(", ") {
            sizes if sizes.is_empty() => name.to_owned(),
            sizes => format!("{name}({sizes})"),
        }
    }

    /// If the arguments depend on the configuration, there is a picture for each of their values.
    fn drawn(&mut self, shape: usize, arguments: &[Expr], outline: bool) -> String {
        let (arguments, found) = (self.terms(arguments), RefCell::new(Vec::new()));
        let which = self.split_all(&arguments, &[], &|this, values| {
            let Some(cells) = this.cells(shape, &values, outline) else { return Term::Fails };
            let found = &mut *found.borrow_mut();
            let place = found.iter().position(|other| *other == cells).unwrap_or(found.len());
            found.extend((place == found.len()).then_some(cells));
            Term::int(place as i64)
        });
        let mut found = found.into_inner();
        if let (Term::Known(_), [cells]) = (&which, &found[..]) {
            let (low, high) = Cell::bounds(cells.keys().copied());
            let [width, height, depth] = (high - low).0.map(|extent| extent as usize + 1);
            let plain = depth == 1
                && cells.len() == width * height
                && cells.values().all(|c| c == ANY_STATE);
            return match plain {
                true => format!("rectangle({width}, {height})"),
                false => self.pictures.draw(cells, self.names),
            };
        }
        found.extend(found.is_empty().then(|| self.nothing()));
        let names = found.iter().map(|cells| self.pictures.draw(cells, self.names)).collect_vec();
        let cases = names.iter().enumerate().map(|(at, name)| format!("which == {at} -> {name}"));
        let name = self.pictures.declare("(which: int)", cases.collect(), self.names);
        format!("{name}({})", which.number(Level::Loosest))
    }

    /// A picture that no output is.
    fn nothing(&self) -> Cells {
        [(Cell::ORIGIN, self.names.at_least_one(&[]))].into()
    }

    fn cells(&mut self, shape: usize, arguments: &[Expr], outline: bool) -> Option<Cells> {
        let drawn = self.instance.picture(shape, arguments).ok()?;
        self.spend(drawn.len());
        let mut spelt: Vec<(Pattern, String)> = Vec::new();
        let mut cells = Cells::new();
        for (cell, pattern) in drawn {
            let pattern = if outline { Pattern::Any } else { pattern };
            let place =
                spelt.iter().position(|(known, _)| *known == pattern).unwrap_or_else(|| {
                    spelt.push((pattern.clone(), self.alternatives(&pattern)));
                    spelt.len() - 1
                });
            cells.insert(cell, spelt[place].1.clone());
        }
        Some(if cells.is_empty() { self.nothing() } else { cells })
    }

    /// The output states that match, as a cell of a picture.
    fn alternatives(&mut self, pattern: &Pattern) -> String {
        let names = self.names;
        let state = |id: usize| Term::Known(names.states[id].clone());
        let fitting = names.output.iter().filter(|&&id| self.matches(pattern, &state(id)) == TRUE);
        match &fitting.map(|&id| in_picture(names.name(id))).collect_vec()[..] {
            all if all.len() == names.output.len() => ANY_STATE.to_owned(),
            [] => names.at_least_one(&[]),
            some => some.join("|"),
        }
    }
}
