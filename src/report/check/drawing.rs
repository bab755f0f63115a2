//! A configuration drawn in the terminal.
//!
//! A small component shows each node as `#number state`. Where that is too wide, a node is one
//! letter, which a legend explains. Output nodes are bold.

use std::collections::BTreeMap;
use std::fmt::Write;

use itertools::Itertools;

use crate::geometry::{Cell, Rotation};
use crate::ir::Value;
use crate::report::text::{FAINT, STRONG, counted, grouped, paint, width};
use crate::trace::{Node, World};

const MOST_COLUMNS: usize = 120;
const MOST_ROWS: usize = 250;
const MOST_COMPONENTS: usize = 12;
const MOST_LONE_STATES: usize = 30;
const LETTERS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

type Component<'c> = [(u64, &'c Node)];

/// Indented lines, each ending in a newline.
pub fn draw(world: &World<'_>) -> String {
    let protocol = &world.instance.protocol;
    let mut bonded = world.bonded();
    bonded.sort_by_key(|component| std::cmp::Reverse(component.len()));
    let mut blocks = (bonded.iter().take(MOST_COMPONENTS))
        .map(
            |nodes| {
                if protocol.model.is_grid() { grid(world, nodes) } else { network(world, nodes) }
            },
        )
        .collect_vec();
    if let Some(more @ 1..) = bonded.len().checked_sub(MOST_COMPONENTS) {
        blocks.push(format!("and {}\n", counted(more as u64, "smaller component")));
    }
    let lone = world.lone();
    let mut counts = (lone.iter().take(MOST_LONE_STATES))
        .map(|(state, count)| {
            format!("{} × {}", grouped(*count), styled(world, state, protocol.show(state)))
        })
        .collect_vec();
    if let Some(more @ 1..) = lone.len().checked_sub(MOST_LONE_STATES) {
        counts.push(format!("and {}", counted(more as u64, "more state")));
    }
    if !counts.is_empty() {
        let lead = if protocol.model.has_bonds() { "alone: " } else { "" };
        let fits = width(&counts.join(", ")) <= MOST_COLUMNS;
        let between = if fits { ", ".to_owned() } else { format!("\n{}", " ".repeat(lead.len())) };
        blocks.push(format!("{lead}{}\n", counts.join(&between)));
    }
    blocks
        .join("\n")
        .lines()
        .map(|line| format!("    {line}").trim_end().to_owned() + "\n")
        .collect()
}

fn styled(world: &World<'_>, state: &Value, text: String) -> String {
    paint(if world.instance.is_output(state) == Ok(true) { STRONG } else { FAINT }, text)
}

fn network(world: &World<'_>, nodes: &Component<'_>) -> String {
    let line = |(id, node): &(u64, &Node)| {
        let label = format!("#{id} {}", world.instance.protocol.show(&node.state));
        let bonds = node.bonds.iter().sorted().map(|other| format!("#{other}")).join(", ");
        vec![styled(world, &node.state, label), format!("── {bonds}")]
    };
    let mut rows = nodes.iter().take(MOST_ROWS).map(line).collect_vec();
    if nodes.len() > MOST_ROWS {
        rows.push(vec![format!("and {}", counted((nodes.len() - MOST_ROWS) as u64, "more node"))]);
    }
    crate::report::text::columns(&rows, 0)
}

fn grid(world: &World<'_>, nodes: &Component<'_>) -> String {
    let protocol = &world.instance.protocol;
    let extent = |turn: Rotation| {
        let (low, high) = Cell::bounds(nodes.iter().map(|(_, node)| turn.cell(node.cell)));
        (high - low).0.map(|extent| extent as usize + 1)
    };
    // The frame is kept unless a turn makes the drawing flatter, or a very tall one wide.
    let turns = Rotation::all(protocol.model.is_spatial());
    let awkward = |turn: &Rotation| (extent(*turn)[2], extent(*turn)[1] > 20.max(extent(*turn)[0]));
    let turn = turns.min_by_key(awkward).unwrap_or_default();
    let [across, up, deep] = extent(turn);
    if across > MOST_COLUMNS || 2 * up * deep > MOST_ROWS {
        let size = counted(nodes.len() as u64, "node");
        return format!("{size} in a box of {across} × {up} × {deep}, too large to draw\n");
    }
    let shown = nodes.iter().map(|(_, node)| protocol.show(&node.state)).collect_vec();
    let mut labels =
        nodes.iter().zip(&shown).map(|((id, _), s)| format!("#{id} {s}")).collect_vec();
    let (mut legend, mut gap) = (String::new(), 3);
    if labels.iter().any(|label| (width(label) + gap) * across > MOST_COLUMNS) {
        let letters: BTreeMap<&String, char> = shown.iter().unique().zip(LETTERS.chars()).collect();
        labels = shown.iter().map(|state| letters.get(state).unwrap_or(&'?').to_string()).collect();
        for (state, letter) in shown.iter().unique().zip(LETTERS.chars()) {
            let ids = nodes.iter().zip(&shown).filter(|(_, s)| *s == state).map(|((id, _), _)| id);
            let ids = ids.map(|id| format!("#{id}")).collect_vec();
            let ids =
                if ids.len() <= 4 { ids.join(", ") } else { counted(ids.len() as u64, "node") };
            let _ = writeln!(legend, "{letter} = {state}  ({ids})");
        }
        if labels.iter().any(|label| label == "?") {
            legend += "? = other states\n";
        }
        gap = usize::from(2 * across <= MOST_COLUMNS);
    }
    let corner = Cell::bounds(nodes.iter().map(|(_, node)| turn.cell(node.cell))).0;
    let place = |node: &Node| turn.cell(node.cell) - corner;
    let cells = nodes.iter().zip(labels).map(|((_, node), label)| {
        let towards =
            node.bonds.iter().map(|id| place(&world.node(*id)) - place(node)).collect_vec();
        let [right, down, front] =
            [[1, 0, 0], [0, -1, 0], [0, 0, 1]].map(|d| towards.contains(&Cell(d)));
        let label = styled(world, &node.state, label) + if front { "⊙" } else { "" };
        (place(node).0.map(|at| at as usize), (label, right, down))
    });
    layers(&cells.collect(), [across, up, deep], gap) + &legend
}

/// Draws each z in turn. A cell has its label, and says whether it is bonded rightwards and down.
fn layers(
    cells: &BTreeMap<[usize; 3], (String, bool, bool)>,
    size: [usize; 3],
    gap: usize,
) -> String {
    let mut widths = vec![1; size[0]];
    cells.iter().for_each(|([x, ..], (label, ..))| widths[*x] = width(label).max(widths[*x]));
    let mut text = String::new();
    for z in 0..size[2] {
        if size[2] > 1 {
            let _ = writeln!(text, "layer {} of {} (⊙ is bonded to the next):", z + 1, size[2]);
        }
        for y in (0..size[1]).rev() {
            let (mut row, mut below) = (String::new(), String::new());
            for (x, column) in widths.iter().enumerate() {
                let (label, right, down) = cells.get(&[x, y, z]).cloned().unwrap_or_default();
                let space = column + gap - width(&label);
                row += &label;
                row += &match (right, gap) {
                    (false, _) => " ".repeat(space),
                    (true, 3) => format!(" {} ", "─".repeat(space - 2)),
                    (true, _) => "─".repeat(space),
                };
                let _ = write!(below, "{:1$}", if down { "│" } else { "" }, column + gap);
            }
            let _ = write!(text, "{row}\n{}", if y > 0 { below + "\n" } else { String::new() });
        }
    }
    text
}
