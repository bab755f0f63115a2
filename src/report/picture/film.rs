//! A story packed for the page's script. `page/data.d.ts` describes each field.
//!
//! A step holds only what it changed, and the orientations of its two nodes. The script works out
//! every cell from the bonds, so a film's size does not depend on how much its steps move.

use hashbrown::HashMap;
use itertools::Itertools;
use serde::Serialize;

use super::layout;
use super::marks::{Point, short};
use super::palette::Palette;
use super::story::Story;
use crate::ir::{Model, Value};
use crate::report::check::{change, first_side};
use crate::trace::Node;

#[derive(Serialize)]
pub struct Film {
    title: String,
    moral: String,
    /// Numbers of nodes and counts are text, as they may be too large for the script's numbers.
    ids: Vec<String>,
    states: Vec<usize>,
    turns: Vec<u8>,
    bonds: Vec<[usize; 3]>,
    idle: Vec<(usize, String)>,
    places: Vec<Point>,
    changes: Vec<(usize, String)>,
    steps: Vec<usize>,
    loop_start: Option<usize>,
    point: usize,
    fault: Option<[usize; 2]>,
    pub rival: Option<usize>,
}

impl Film {
    pub fn of(story: &Story<'_>, palette: &mut Palette) -> Film {
        let (instance, cast) = (story.instance(), story.cast());
        let (protocol, model) = (&*instance.protocol, instance.protocol.model);
        let index = |id: u64| cast.binary_search(&id).expect("every node that matters is cast");
        let nodes = cast.iter().map(|&id| story.start.node(id)).collect_vec();

        let (mut idle, mut bonds) = (story.start.lone(), Vec::new());
        for (a, node) in nodes.iter().enumerate() {
            if node.bonds.is_empty() {
                idle.entry(node.state.clone()).and_modify(|count| *count -= 1);
            }
            for b in node.bonds.iter().map(|&id| index(id)).filter(|&b| a < b) {
                let port = model.ports().iter().position(|&port| node.faces(port) == nodes[b].cell);
                bonds.push([a, b, port.unwrap_or(0)]);
            }
        }
        idle.retain(|_, count| *count > 0);
        let states = nodes.iter().map(|node| palette.number(instance, &node.state)).collect();

        let (mut changes, mut steps) = (Vec::new(), Vec::new());
        let mut known = HashMap::<[Value; 2], usize>::new();
        story.play(|_, world, last| {
            let Some((step, applied)) = last else { return };
            let first = first_side(instance, step, applied);
            for side in [first, 1 - first] {
                let id = step.contact.nodes[side];
                let Node { state, rotation, .. } = world.node(id);
                let pair = [applied.before[side].clone(), state];
                let change = *known.entry(pair).or_insert_with_key(|[before, after]| {
                    changes
                        .push((palette.number(instance, after), change(protocol, before, after)));
                    changes.len() - 1
                });
                let port = step.contact.ports.map_or(0, |ports| ports[side] as usize);
                steps.extend([index(id), port, change, rotation.index().into()]);
            }
            steps.extend([step.bond.into(), applied.outcome.rules[0]]);
        });

        let places = (model == Model::Network).then(|| layout::network(&story.climax, &cast));
        Film {
            title: story.title.clone(),
            moral: story.moral.clone(),
            ids: cast.iter().map(u64::to_string).collect(),
            states,
            turns: nodes.iter().map(|node| node.rotation.index()).collect(),
            bonds,
            idle: idle.iter().map(|(s, n)| (palette.number(instance, s), n.to_string())).collect(),
            places: places.into_iter().flatten().map(|(_, at)| at.map(short)).collect(),
            changes,
            steps,
            loop_start: story.loop_start,
            point: story.point,
            fault: story.fault.map(|nodes| nodes.map(index)),
            rival: None,
        }
    }
}
