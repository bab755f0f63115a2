//! Telling final shapes apart.
//!
//! A shape is the bonds of a configuration, and which of its nodes are outputs, up to renaming and
//! rotation. A population has no bonds, so there the states count instead.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::explore::{Id, Survey};
use crate::geometry::{Cell, Rotation, canonical_places};
use crate::ir::{Instance, Value};
use crate::trace::{Node, World};

/// For each node in a canonical order: its place, whether it is an output, and its partners' places.
pub type Shape = Vec<(Cell, bool, Vec<Cell>)>;

/// Terminal classes are compared until they have had this many bonded nodes and lone states.
const MOST_WORK: usize = 200_000;

/// The terminal classes that have one shape.
pub struct Ending {
    /// A configuration of the first of them.
    pub id: Id,
    /// How many configurations that class has, or `None` if it is silent.
    pub moving: Option<usize>,
    pub classes: usize,
}

pub fn shape(instance: &Instance, nodes: &[(u64, &Node)]) -> Shape {
    let model = instance.protocol.model;
    let at = |id: &u64| nodes.partition_point(|(other, _)| other < id) as u32;
    let around = |node: &Node| node.bonds.iter().map(at).sorted().collect_vec();
    let neighbours = nodes.iter().map(|(_, node)| around(node)).collect_vec();
    let outputs = nodes.iter().map(|(_, n)| instance.is_output(&n.state) == Ok(true)).collect_vec();
    let placed = |places: Vec<Cell>| {
        let partners = |of: &Vec<u32>| of.iter().map(|&n| places[n as usize]).sorted().collect();
        let described = itertools::izip!(&places, &outputs, neighbours.iter().map(partners));
        described
            .map(|(place, output, partners)| (*place, *output, partners))
            .sorted()
            .collect_vec()
    };
    if !model.is_grid() {
        let places = canonical_places(&outputs, &neighbours);
        return placed(places.into_iter().map(|place| Cell::planar(place as i32, 0)).collect());
    }
    let turned = |turn: Rotation| {
        let cells = || nodes.iter().map(|(_, node)| turn.cell(node.cell));
        let (corner, _) = Cell::bounds(cells());
        placed(cells().map(|cell| cell - corner).collect())
    };
    Rotation::all(model.is_spatial()).map(turned).min().unwrap_or_default()
}

fn outline(world: &World<'_>) -> (BTreeMap<Value, u64>, Vec<Shape>) {
    let (instance, mut lone) = (world.instance, BTreeMap::new());
    for (state, count) in world.lone() {
        let kind = match instance.protocol.model.has_bonds() {
            true => Value::Bool(instance.is_output(&state) == Ok(true)),
            false => state,
        };
        *lone.entry(kind).or_default() += count;
    }
    (lone, world.bonded().iter().map(|nodes| shape(instance, nodes)).sorted().collect())
}

/// The distinct shapes, nearest to the start first, and how many classes there was no time for.
pub fn endings(survey: &Survey<'_>) -> (Vec<Ending>, usize) {
    let active =
        survey.active().filter_map(|class| Some((*class.iter().min()?, Some(class.len()))));
    let mut classes = survey.silent().map(|id| (id, None)).merge(active.sorted());
    let (mut found, mut work) = (BTreeMap::new(), 0);
    while work < MOST_WORK
        && let Some((id, moving)) = classes.next()
    {
        let outline = outline(&survey.world(id));
        work += outline.0.len() + outline.1.iter().map(Vec::len).sum::<usize>();
        let first = Ending { id, moving, classes: 0 };
        found.entry((outline, moving.is_some())).or_insert(first).classes += 1;
    }
    (found.into_values().sorted_by_key(|ending| ending.id).collect(), classes.count())
}
