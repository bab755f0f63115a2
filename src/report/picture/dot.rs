//! A whole configuration graph in Graphviz's DOT.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use crate::error::Result;
use crate::explore::{Id, Survey};
use crate::report::check::draw;
use crate::report::text::plain;
use crate::trace::rules_taken;

const STYLE: &str = "  node [shape=box, style=\"rounded,filled\", fillcolor=white, \
    fontname=\"Courier\", fontsize=11];\n  edge [fontname=\"Courier\", fontsize=9];\n";

/// Lines as one quoted label, each set to the left. Graphviz reads entities even in plain labels.
fn label<S: AsRef<str>>(lines: impl IntoIterator<Item = S>) -> String {
    let line = |line: S| {
        let line = line.as_ref().replace(char::is_control, " ").replace('&', "&amp;");
        line.replace('\\', "\\\\").replace('"', "\\\"") + "\\l"
    };
    format!("\"{}\"", lines.into_iter().map(line).collect::<String>())
}

/// The rules that lead from a configuration to each of its successors.
fn rules_from(survey: &Survey<'_>, id: Id) -> Result<BTreeMap<Id, BTreeSet<usize>>> {
    let (way, mut rules) = (survey.path_to(id), BTreeMap::<Id, BTreeSet<usize>>::new());
    for (transition, &next) in survey.graph().successors(id).iter().enumerate() {
        let mut path = way.clone();
        path.transitions.push(transition);
        path.last = next;
        let taken = rules_taken(survey.instance(), &survey.run(&path)?);
        let last = taken.expect("the explorer's traces have been replayed").pop();
        rules.entry(next).or_default().extend(last);
    }
    Ok(rules)
}

/// The survey must be of a search that ran to its end.
pub fn dot(survey: &Survey<'_>) -> Result<String> {
    let (graph, instance) = (survey.graph(), survey.instance());
    let protocol = &instance.protocol;
    let title = label([format!("{}, {}", protocol.name, instance.label())]);
    let mut dot = format!("digraph {{\n  label={title};\n  fontname=\"Courier\";\n{STYLE}");
    let terminal = BTreeSet::from_iter(survey.silent().chain(survey.active().flatten().copied()));
    for id in 0..graph.found as Id {
        let drawing = plain(&draw(&survey.world(id)));
        let lines = drawing.lines().map(|line| line.strip_prefix("    ").unwrap_or(line));
        let start = if (id as usize) < graph.starts { ", penwidth=3" } else { "" };
        let end =
            if terminal.contains(&id) { ", peripheries=2, fillcolor=\"#EDE9FE\"" } else { "" };
        let _ = writeln!(dot, "  c{id} [label={}{start}{end}];", label(lines));
        for (next, rules) in rules_from(survey, id)? {
            let texts = rules.iter().map(|&rule| protocol.excerpt(protocol.rules[rule].span));
            let texts = BTreeSet::from_iter(texts.map(|text| format!(" {text}")));
            let _ = writeln!(dot, "  c{id} -> c{next} [label={}];", label(texts));
        }
    }
    Ok(dot + "}\n")
}
