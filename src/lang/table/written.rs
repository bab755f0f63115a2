//! The table of a protocol that cannot be expanded: its rules as written, in one spacing.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Row, RuleTable};
use crate::error::Result;
use crate::ir::{Protocol, Span};
use crate::lang::files::{self, Files};
use crate::lang::lexer::{self, Kind, Token};
use crate::lang::syntax::{self, Body, Case, Form, Item, Line, Mark, Parts, Term};

/// Words after which a bracket opens a group and a minus is a sign.
const OPERATORS: [&str; 12] =
    ["and", "or", "not", "implies", "if", "then", "else", "in", "is", "cells", "by", "where"];

/// The names through which rules use the machines.
const OF_MACHINES: [&str; 6] = ["Machine", "Control", "Transition", "initial", "final", "delta"];

struct Writer<'a> {
    files: &'a Files,
    /// The names in all that has been written so far.
    used: BTreeSet<String>,
}

pub(super) fn table(protocol: &Protocol) -> Result<RuleTable> {
    let files = Files::stored(&protocol.sources)?;
    let lines = || files.order.iter().flat_map(|&file| &files.parsed[file].lines);
    let mut writer = Writer { files: &files, used: BTreeSet::new() };
    let (mut rows, mut states, mut stages) = (Vec::new(), BTreeSet::new(), Vec::new());
    for line in lines() {
        match &line.item {
            Item::Rule(rule) => rows.extend(writer.row(rule, line.span)),
            Item::States(terms) => states.extend(terms.iter().map(|term| writer.term(term))),
            Item::Stage { .. } => stages.push(writer.text(line.span)),
            _ => {}
        }
    }
    let (compound, plain): (Vec<_>, Vec<_>) = states.into_iter().partition(|s| s.contains('('));
    let plain = (!plain.is_empty()).then(|| plain.join(", "));
    let mut declarations =
        plain.into_iter().chain(compound).map(|states| format!("states {states}")).collect_vec();
    for (keyword, mark) in
        [("output", Mark::Output), ("halt", Mark::Halt), ("accept", Mark::Accept)]
    {
        let terms = files::marked(&files.parsed, mark).into_iter().flat_map(Term::alternatives);
        let members = terms.map(|term| writer.term(term)).sorted().dedup().join(", ");
        declarations.extend((!members.is_empty()).then(|| format!("{keyword} {members}")));
    }
    declarations.extend(stages);
    declarations.extend(writer.definitions(protocol, lines().collect()));
    Ok(RuleTable { declarations, rows, expanded: false })
}

impl Writer<'_> {
    fn row(&mut self, rule: &syntax::Rule, span: Span) -> Option<Row> {
        let parts = Parts::of(rule)?;
        let bond = |term: &Term| match &term.form {
            Form::Number(digit) => digit.clone(),
            _ => "*".to_owned(),
        };
        let binder =
            |(name, over): &(syntax::Word, Term)| format!("{} in {}", name.text, self.term(over));
        Some(Row {
            schema: Some(rule.schema.iter().map(binder).join(", ")).filter(|s| !s.is_empty()),
            states: parts.states.map(|term| self.term(term)),
            ports: parts.ports.map(|ports| ports.map(|term| self.term(term))),
            bonds: parts.bonds.map(|bonds| bonds.map(bond)),
            results: parts.results.map(|term| self.term(term)),
            guard: rule.guard.as_ref().map(|term| self.term(term)),
            weight: rule.weight.as_ref().map(|term| self.term(term)),
            spans: vec![span],
        })
    }

    /// The definitions of the names used so far, and of those that they use, by kind and name.
    fn definitions(&mut self, protocol: &Protocol, mut pending: Vec<&Line>) -> Vec<String> {
        let mut written = BTreeMap::new();
        pending.retain(|line| !self.files.made_up.contains(&line.span));
        loop {
            let before = pending.len();
            pending.retain(|line| {
                let (kind, name) = match &line.item {
                    // A parameter that an importer declares again does not count.
                    Item::Param(p) if protocol.params.iter().any(|q| q.span == p.name.span) => {
                        (0, &p.name)
                    }
                    Item::Type(name, _) => (1, name),
                    Item::Function(function) => (2, &function.name),
                    Item::Shape(shape) => (3, &shape.name),
                    Item::Machine(machine) => (4, &machine.name),
                    _ => return false,
                };
                let by_machines = (kind == 4 || name.text == "Symbol")
                    && OF_MACHINES.iter().any(|&name| self.used.contains(name));
                let used = by_machines || self.used.contains(&name.text);
                if used {
                    written.insert((kind, name.text.clone()), self.definition(line));
                }
                !used
            });
            if pending.len() == before {
                return written.into_values().collect();
            }
        }
    }

    fn definition(&mut self, line: &Line) -> String {
        let (first, rows) = match &line.item {
            Item::Function(syntax::Function { body: Body::Cases(cases), .. })
            | Item::Shape(syntax::Shape { drawing: syntax::Drawing::Cases(cases), .. }) => {
                (cases[0].left[0].span, cases.iter().map(|case| self.case(case)).collect_vec())
            }
            Item::Machine(machine) => {
                let start = machine.start.as_ref().map(|term| format!("start {}", self.term(term)));
                let rows = machine.rows.iter().map(|row| self.text(row.span));
                let head = Span { start: machine.name.span.end, ..line.span };
                (head, start.into_iter().chain(rows).collect())
            }
            Item::Shape(syntax::Shape { drawing: syntax::Drawing::Rows(rows), name, .. }) => {
                let mut cell =
                    |cell: &Option<Term>| cell.as_ref().map_or(".".to_owned(), |t| self.term(t));
                let rows = rows.iter().map(|row| row.iter().map(&mut cell).join(" ")).collect();
                let text = &self.files.sources[line.span.source].text[name.span.end..];
                (Span { start: name.span.end + text.find('\n').unwrap_or(0), ..line.span }, rows)
            }
            Item::Shape(syntax::Shape { drawing: syntax::Drawing::Nodes(nodes), .. }) => {
                (nodes[0].span, nodes.iter().map(|node| self.text(node.span)).collect())
            }
            _ => return self.text(line.span),
        };
        let head = self.text(Span { end: first.start, ..line.span });
        format!("{head}\n    {}\nend", rows.join("\n    "))
    }

    fn case(&mut self, case: &Case) -> String {
        let left = case.left.iter().map(|term| self.term(term)).join(", ");
        let guard = case.guard.as_ref().map(|term| format!(" if {}", self.term(term)));
        format!("{left} -> {}{}", self.term(&case.right), guard.unwrap_or_default())
    }

    fn term(&mut self, term: &Term) -> String {
        self.text(term.span)
    }

    /// The tokens of a stretch of a file, on one line.
    fn text(&mut self, span: Span) -> String {
        let mut tokens =
            lexer::tokens(0, &self.files.sources[span.source].text[span.start..span.end]);
        tokens.pop();
        let mut text = String::new();
        for (at, token) in tokens.iter().enumerate() {
            if token.is(",") && tokens.get(at + 1).is_some_and(|next| next.nesting() < 0) {
                continue;
            }
            if is_spaced(&tokens[..at], token) {
                text.push(' ');
            }
            match token.kind {
                Kind::Quoted => text += &format!("\"{}\"", token.text),
                _ => text += &token.text,
            }
            // A field may have the name of a definition.
            let follows = |signs: &[&str]| at > 0 && signs.iter().any(|s| tokens[at - 1].is(s));
            let labels = tokens.get(at + 1).is_some_and(|next| next.is(":"));
            let field = follows(&["."]) || labels && follows(&["(", "{", ","]);
            if token.kind == Kind::Name && !field {
                self.used.insert(token.text.clone());
            }
        }
        text
    }
}

fn ends_operand(token: &Token) -> bool {
    match token.kind {
        Kind::Name => !OPERATORS.contains(&&*token.text),
        Kind::Sign => token.nesting() < 0,
        _ => true,
    }
}

/// Whether a space goes between the tokens so far and the next.
fn is_spaced(before: &[Token], next: &Token) -> bool {
    let Some((last, earlier)) = before.split_last() else { return false };
    let is_sign = last.is("-") && !earlier.last().is_some_and(ends_operand);
    let holds_next = last.nesting() > 0 || is_sign || [".", "..", "^"].iter().any(|s| last.is(s));
    let leans_back = next.nesting() < 0
        || next.nesting() > 0 && ends_operand(last)
        || [",", ":", ".", "..", "^", "?"].iter().any(|sign| next.is(sign));
    !holds_next && !leans_back
}
