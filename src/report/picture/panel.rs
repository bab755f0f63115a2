//! One configuration of a story, as marks.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::layout::{self, landscape, settle, shelves};
use super::marks::{
    ALARM, CHARACTER, Drawing, HIGHLIGHT, INK, PENCIL, Pen, Point, Shape, minus, plus, text_width,
    times, wrapped,
};
use super::palette::{Look, Palette};
use super::story::Story;
use crate::geometry::{Cell, Port, Rotation};
use crate::ir::{Model, Value};
use crate::report::text::grouped;
use crate::trace::{Node, World};

const RADIUS: f64 = 0.33;
const LABEL: f64 = 0.3;
/// The room that a caption needs besides its text: for its node, and a gap after it.
const INDENT: f64 = 1.2;
/// A longer name does not fit in a node, and is replaced by a number that the legend explains.
const MOST_LETTERS: usize = 4;
/// More lone nodes than this are drawn as one node for each state, with a count.
const MOST_LONE: u64 = 24;

/// Draws the panels of one figure, which share their colours, keys and places.
pub struct Painter<'s, 'a> {
    story: &'s Story<'a>,
    palette: Palette,
    /// The states that go by a number, in the order of those numbers.
    keyed: Vec<usize>,
    /// In a network, where each node stays throughout.
    places: BTreeMap<u64, Point>,
}

/// Two nodes to highlight.
#[derive(Clone, Copy)]
pub struct Focus {
    pub nodes: [u64; 2],
    pub is_fault: bool,
}

impl<'s, 'a> Painter<'s, 'a> {
    pub fn new(story: &'s Story<'a>) -> Painter<'s, 'a> {
        let places = match story.instance().protocol.model {
            Model::Network => layout::network(&story.climax, &story.cast()),
            _ => BTreeMap::new(),
        };
        Painter { story, palette: Palette::default(), keyed: Vec::new(), places }
    }

    pub fn panel(&mut self, world: &World<'_>, focus: Option<Focus>) -> Drawing {
        let mut drawn = Vec::new();
        let mut pieces = Vec::new();
        if self.places.is_empty() {
            for nodes in world.bonded() {
                pieces.push(self.component(&nodes, focus));
            }
        } else {
            drawn.extend(self.places.keys());
            let nodes = self.places.iter().map(|(&id, &at)| (id, world.node(id), at)).collect();
            pieces.push(self.nodes(nodes, Rotation::IDENTITY, focus));
        }
        let mut panel = packed(pieces, 0.3);
        let lone = self.lone(world, drawn, focus);
        let top = if panel.marks.is_empty() { 0.0 } else { panel.size[1] + 0.25 };
        if !lone.is_empty() {
            panel.paste([0.0, top], packed(lone, 0.0));
        }
        panel
    }

    /// The lone nodes other than those already `drawn`.
    fn lone(
        &mut self,
        world: &World<'_>,
        mut drawn: Vec<u64>,
        focus: Option<Focus>,
    ) -> Vec<Drawing> {
        let mut left = world.lone();
        let singled = match left.values().sum::<u64>() <= MOST_LONE {
            true => (0..world.instance.n).collect_vec(),
            false => focus.iter().flat_map(|focus| focus.nodes).collect(),
        };
        let singled = singled.into_iter().filter(|id| drawn.binary_search(id).is_err());
        let singled = singled.filter(|&id| world.node(id).bonds.is_empty()).collect_vec();
        drawn.extend(&singled);
        for node in drawn.iter().map(|&id| world.node(id)).filter(|node| node.bonds.is_empty()) {
            left.entry(node.state).and_modify(|count| *count -= 1);
        }
        let single =
            |id| self.nodes(vec![(id, world.node(id), [0.0; 2])], Rotation::IDENTITY, focus);
        let mut pieces = singled.into_iter().map(single).collect_vec();
        for (state, count) in left.into_iter().filter(|(_, count)| *count > 0) {
            let (look, label) = self.look(&state);
            pieces.push(captioned(&look, &label, &[format!("× {}", grouped(count))]));
        }
        pieces
    }

    /// A component of a grid. In space it is turned to lie as flat as it can.
    fn component(&mut self, nodes: &[(u64, &Node)], focus: Option<Focus>) -> Drawing {
        let depth = |turn: &Rotation| {
            let (low, high) = Cell::bounds(nodes.iter().map(|(_, node)| turn.cell(node.cell)));
            (high - low).0[2]
        };
        let awkward = |turn: &Rotation| (depth(turn), turn.port(Port::U) != Port::U);
        let turn = Rotation::all(true).min_by_key(awkward).unwrap_or_default();
        let spacing = if depth(&turn) > 0 { 1.9 } else { 1.0 };
        let placed = nodes
            .iter()
            .sorted_by_key(|(_, node)| turn.cell(node.cell).0[2])
            .map(|&(id, node)| (id, node.clone(), times(projected(turn.cell(node.cell)), spacing)));
        self.nodes(placed.collect(), turn, focus)
    }

    /// Nodes from the back to the front, each over its bonds to those further on.
    fn nodes(
        &mut self,
        nodes: Vec<(u64, Node, Point)>,
        turn: Rotation,
        focus: Option<Focus>,
    ) -> Drawing {
        let mut points = nodes.iter().map(|(.., at)| *at).collect_vec();
        let mut drawing = Drawing { size: settle(&mut points), ..Drawing::default() };
        let index: BTreeMap<u64, usize> = nodes.iter().map(|(id, ..)| *id).zip(0..).collect();
        let is_grid = self.story.instance().protocol.model.is_grid();
        if let Some(Focus { nodes, is_fault }) = focus {
            let fill = if is_fault { ALARM } else { HIGHLIGHT };
            for &at in nodes.iter().filter_map(|id| index.get(id)) {
                drawing.put(points[at], Shape::Disc { radius: RADIUS + 0.14, fill, rim: None });
            }
        }
        let bonds = |from: usize| {
            let (id, node, _) = &nodes[from];
            let onward = node.bonds.iter().sorted().filter(|&other| index[other] > from);
            let line = |other: &u64| {
                let offset = minus(points[index[other]], points[from]);
                // A network is laid out for the bonds of the climax. Any other, if it were
                // straight, might run through a node that it does not touch.
                let bends = !is_grid && !self.story.climax.node(*id).bonds.contains(other);
                let sag = 0.9 / offset[0].hypot(offset[1]).max(3.0);
                let via = plus(times(offset, 0.5), times([offset[1], -offset[0]], sag));
                let pen = Pen { colour: INK, width: if is_grid { 0.1 } else { 0.05 } };
                (points[from], Shape::Line { offset, via: bends.then_some(via), pen })
            };
            onward.map(line).collect_vec()
        };
        let mut bonds = (0..nodes.len()).map(bonds).collect_vec();
        if !is_grid {
            drawing.marks.extend(bonds.iter_mut().flat_map(std::mem::take));
        }
        for (((_, node, _), at), bonds) in nodes.iter().zip(points).zip(bonds) {
            drawing.marks.extend(bonds);
            let (look, label) = self.look(&node.state);
            disc(&mut drawing, at, &look, &label);
            if is_grid {
                let up = projected(turn.after(node.rotation).port(Port::U).step());
                let rim = plus(at, times(up, RADIUS / up[0].hypot(up[1])));
                drawing.put(rim, Shape::Disc { radius: 0.075, fill: INK, rim: None });
            }
        }
        drawing
    }

    /// How a state looks, and the text inside its node.
    fn look(&mut self, state: &Value) -> (Look, String) {
        let number = self.palette.number(self.story.instance(), state);
        let look = self.palette.looks[number].clone();
        if look.name.chars().count() <= MOST_LETTERS {
            return (look.clone(), look.name);
        }
        // States are numbered as they are met, so the keys are sorted.
        let key = self.keyed.binary_search(&number).unwrap_or_else(|end| {
            self.keyed.push(number);
            end
        });
        (look, (key + 1).to_string())
    }

    /// What each number stands for, in entries of at most this width.
    pub fn legend(&self, width: f64) -> Vec<Drawing> {
        let letters = ((width - INDENT) / CHARACTER / LABEL) as usize;
        let entry = |(key, &number): (u64, &usize)| {
            let look = &self.palette.looks[number];
            captioned(look, &key.to_string(), &wrapped(&look.name, letters))
        };
        (1..).zip(&self.keyed).map(entry).collect()
    }
}

/// Seen from the front, with depth running up and to the right.
fn projected(Cell([x, y, z]): Cell) -> Point {
    [f64::from(x) - 0.42 * f64::from(z), 0.3 * f64::from(z) - f64::from(y)]
}

fn disc(drawing: &mut Drawing, at: Point, look: &Look, label: &str) {
    let rim = Pen { colour: if look.output { INK } else { PENCIL }, width: 0.03 };
    drawing.put(at, Shape::Disc { radius: RADIUS, fill: look.colour, rim: Some(rim) });
    let size = LABEL.min(1.7 * RADIUS / CHARACTER / label.chars().count() as f64);
    drawing.put(at, Shape::Text { text: label.to_owned(), size, colour: INK, centred: true });
}

fn captioned(look: &Look, label: &str, lines: &[String]) -> Drawing {
    let middle = |line: usize| 0.45 + 1.3 * LABEL * line as f64;
    let width = lines.iter().map(|line| text_width(line, LABEL)).fold(0.0, f64::max);
    let size = [INDENT + width, middle(lines.len() - 1) + 0.45];
    let mut drawing = Drawing { size, ..Drawing::default() };
    disc(&mut drawing, [0.5, middle(0)], look, label);
    for (at, line) in lines.iter().enumerate() {
        drawing.write([1.0, middle(at)], line, LABEL, INK);
    }
    drawing
}

fn packed(pieces: Vec<Drawing>, gap: f64) -> Drawing {
    let width = landscape(&pieces.iter().map(|piece| piece.size).collect_vec());
    in_rows(pieces, width, gap)
}

pub fn in_rows(pieces: Vec<Drawing>, width: f64, gap: f64) -> Drawing {
    let corners = shelves(&pieces.iter().map(|piece| piece.size).collect_vec(), width, gap);
    let mut all = Drawing::default();
    corners.into_iter().zip(pieces).for_each(|(corner, piece)| all.paste(corner, piece));
    all
}
