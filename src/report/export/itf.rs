//! A trace in the Informal Trace Format of Apalache and Quint (Apalache's ADR-015).

use itertools::Itertools;
use serde_json::{Map, Value, json};

use crate::error::{Error, Result};
use crate::geometry::Port;
use crate::ir::Instance;
use crate::trace::{Trace, World, replay_steps};

/// Every state of the format lists every node. This many nodes in all take some hundred megabytes.
const MOST_ENTRIES: u64 = 1_000_000;

/// The variables with their types. A population has the first, a network two, and a grid all.
const VARIABLES: [(&str, &str); 5] = [
    ("state", "Int -> Str"),
    ("bonds", "Set(<<Int, Int>>)"),
    ("component", "Int -> Int"),
    ("cell", "Int -> <<Int, Int, Int>>"),
    ("facing", "Int -> <<Str, Str>>"),
];

fn int(number: impl ToString) -> Value {
    json!({"#bigint": number.to_string()})
}

/// The text of a file. The replayer must accept the trace.
pub fn itf(instance: &Instance, trace: &Trace) -> Result<String> {
    let (model, n) = (instance.protocol.model, instance.n);
    let configurations = trace.steps.len() as u64 + 1;
    if n.saturating_mul(configurations) > MOST_ENTRIES {
        return Err(Error::new(format!(
            "ITF lists every node in every configuration, and {n} times {configurations} is more \
             than the limit of {MOST_ENTRIES}"
        )));
    }
    let variables =
        &VARIABLES[..if model.is_grid() { 5 } else { 1 + usize::from(model.has_bonds()) }];
    let (mut states, mut entry, mut closes) = (Vec::new(), None, false);
    replay_steps(instance, trace, |index, world, _| {
        let mut state: Map<_, _> =
            variables.iter().map(|(name, _)| name.to_string()).zip(values(world)).collect();
        closes = entry.as_ref() == Some(&state);
        if trace.loop_start == Some(index) {
            entry = Some(state.clone());
        }
        let mut meta = json!({"index": index});
        if let Some(last) = index.checked_sub(1) {
            meta["interaction"] = json!(trace.steps[last].contact);
        }
        state.insert("#meta".to_owned(), meta);
        states.push(Value::Object(state).to_string());
        Ok(())
    })
    .map_err(|why| Error::new(format!("the trace is not valid: {why}")))?;

    let types: Map<_, _> =
        variables.iter().map(|(name, ty)| (name.to_string(), json!(ty))).collect();
    let mut meta = json!({
        "format": "ITF",
        "source": trace.protocol,
        "description": format!("{} at {}", trace.protocol, instance.label()),
        "varTypes": types,
        "shows": trace.shows,
    });
    let mut tail = String::new();
    match trace.loop_start {
        Some(start) if closes => tail = format!(",\n\"loop\": {start}"),
        // The format's own loop would claim that the same nodes are back in the same states.
        Some(start) => meta["loopUpToRenaming"] = json!(start),
        None => {}
    }
    let names = json!(variables.iter().map(|(name, _)| name).collect_vec());
    let states = states.join(",\n");
    Ok(format!("{{\"#meta\": {meta},\n\"vars\": {names},\n\"states\": [\n{states}\n]{tail}}}\n"))
}

/// The value of each variable. A component is called after its lowest node, and seen from there.
fn values(world: &World<'_>) -> Vec<Value> {
    let nodes = (0..world.instance.n).map(|id| world.node(id)).collect_vec();
    let map = |value: &dyn Fn(usize) -> Value| json!({"#map": (0..nodes.len()).map(|id| [int(id), value(id)]).collect_vec()});
    let bonds = (0..).zip(&nodes).flat_map(|(id, node)| {
        let later = node.bonds.iter().filter(move |&&other| other > id).sorted();
        later.map(move |other| json!({"#tup": [int(id), int(other)]}))
    });
    let mut values = vec![
        map(&|id| json!(world.instance.protocol.show(&nodes[id].state))),
        json!({"#set": bonds.collect_vec()}),
    ];
    if world.instance.protocol.model.is_grid() {
        let mut lowest = (0..nodes.len()).collect_vec();
        for component in world.bonded() {
            component.iter().for_each(|(id, _)| lowest[*id as usize] = component[0].0 as usize);
        }
        let upright = |id: usize| nodes[lowest[id]].rotation.inverse();
        let cell = |id: usize| upright(id).cell(nodes[id].cell - nodes[lowest[id]].cell);
        let facing = |id: usize, port| upright(id).port(nodes[id].rotation.port(port));
        values.extend([
            map(&|id| int(lowest[id])),
            map(&|id| json!({"#tup": cell(id).0.map(int)})),
            map(&|id| json!({"#tup": [facing(id, Port::U), facing(id, Port::R)]})),
        ]);
    }
    values
}
