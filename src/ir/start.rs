//! The initial configurations of an instance.

use hashbrown::HashSet;
use itertools::Itertools;

use super::eval::{Eval, Evaluated};
use super::{Expr, Init, InitItem, Instance, Pattern, Run, Value};
use crate::error::Result;
use crate::geometry::{Cell, Port};

/// An initial configuration. Nodes are numbered from 0 in the order of the groups.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub groups: Vec<Group>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Group {
    /// So many unbonded nodes in one state. The count is not 0.
    Lone(Value, u64),
    /// A component of two or more upright nodes, with a bond between any two neighbours.
    Bonded(Vec<(Cell, Value)>),
}

/// The initial configurations: some fixed groups, and spare nodes that `any` shares out.
pub struct Starts {
    groups: Vec<Group>,
    /// Where among the groups the spare nodes go.
    shared_at: usize,
    /// The distinct states of `any`. Without one, this is empty.
    pub shared: Vec<Value>,
    pub spare: u64,
}

impl Starts {
    /// The start with so many of the spare nodes in each shared state.
    pub fn with(&self, counts: &[u64]) -> Start {
        let more = self.shared.iter().zip(counts).filter(|(_, count)| **count > 0);
        let mut groups = self.groups.clone();
        let more = more.map(|(state, count)| Group::Lone(state.clone(), *count));
        groups.splice(self.shared_at..self.shared_at, more);
        Start { groups }
    }
}

/// `init` may spell out this many nodes one by one. Nodes that are all alike do not count.
const MOST_LISTED: u64 = 1 << 24;

impl Instance {
    /// Every initial configuration: one, unless `init` has `any`.
    pub fn starts(&self) -> Result<impl Iterator<Item = Start> + use<>> {
        let starts = self.start_family()?;
        Ok(sharings(starts.spare, starts.shared.len()).map(move |counts| starts.with(&counts)))
    }

    pub fn start_family(&self) -> Result<Starts> {
        let init = &self.protocol.init;
        let fail = |why: Box<str>| self.error(init.span, &why);
        let mut builder = Builder { eval: Eval::new(self), groups: Vec::new(), placed: 0 };
        let spare = builder.spare(init).map_err(fail)?;
        let (mut shared, mut shared_at) = (Vec::new(), 0);
        for item in &init.items {
            if let InitItem::Any(states) = item {
                shared = states.iter().map(|s| builder.state(s)).try_collect().map_err(fail)?;
                shared_at = builder.groups.len();
            }
            builder.place(item, spare).map_err(fail)?;
        }
        let shared = shared.into_iter().unique().collect();
        Ok(Starts { groups: builder.groups, shared_at, shared, spare })
    }

    /// The one initial configuration, for a back end (`job`) that cannot take several.
    pub fn only_start(&self, job: &str) -> Result<Start> {
        self.starts()?.exactly_one().map_err(|_| {
            let why = format!("{job} needs one initial configuration, but `any` gives several");
            self.error(self.protocol.init.span, &why)
        })
    }

    /// The number of nodes that `init` names, if that settles `n`.
    pub(super) fn size_of_init(&self) -> Option<u64> {
        let init = &self.protocol.init;
        let mut builder = Builder { eval: Eval::new(self), groups: Vec::new(), placed: 0 };
        builder.named(init).ok().filter(|_| !fills_up(init))
    }
}

#[cfg(feature = "prove")]
impl super::Protocol {
    /// The nodes of a shape in `init`, if they depend on neither `n` nor a later parameter.
    pub fn drawn_for_any_size(
        self: &std::sync::Arc<Self>,
        params: Vec<Value>,
        shape: usize,
        arguments: &[Expr],
    ) -> Option<Vec<(Cell, Value)>> {
        let instance = Instance::unsized_with(self.clone(), params);
        let mut builder = Builder { eval: Eval::new(&instance), groups: Vec::new(), placed: 0 };
        let cells = builder.eval.draw(shape, arguments).ok()?;
        cells.iter().map(|(cell, state)| Some((*cell, builder.spelt_out(state).ok()?))).collect()
    }
}

fn fills_up(init: &Init) -> bool {
    init.items.iter().any(|item| matches!(item, InitItem::Rest(_) | InitItem::Any(_)))
}

/// Every way to write `total` as an ordered sum of `parts` counts. With no parts, one empty way.
fn sharings(total: u64, parts: usize) -> impl Iterator<Item = Vec<u64>> {
    let first = (0..parts).map(|part| if part == 0 { total } else { 0 }).collect_vec();
    std::iter::successors(Some(first), |counts| {
        let (last, before) = counts.split_last()?;
        let from = before.iter().rposition(|&count| count > 0)?;
        let mut next = [before, &[0]].concat();
        next[from] -= 1;
        next[from + 1] = last + 1;
        Some(next)
    })
}

struct Builder<'a> {
    eval: Eval<'a>,
    groups: Vec<Group>,
    placed: u64,
}

impl Builder<'_> {
    /// How many nodes `init` names outright.
    fn named(&mut self, init: &Init) -> Evaluated<u64> {
        let mut total = 0u64;
        for item in &init.items {
            let (copies, each) = match item {
                InitItem::Lone(run) => (self.eval.count(&run.count)?, 1),
                InitItem::Row(copies, runs) => {
                    let counts = runs.iter().map(|run| self.eval.count(&run.count));
                    let length = counts.process_results(|all| all.fold(0, u64::saturating_add))?;
                    (self.eval.count(copies)?, length)
                }
                InitItem::Drawn(copies, shape, arguments) => {
                    (self.eval.count(copies)?, self.eval.draw(*shape, arguments)?.len() as u64)
                }
                InitItem::Rest(_) | InitItem::Any(_) => continue,
            };
            let sum = copies.checked_mul(each).and_then(|nodes| total.checked_add(nodes));
            total = sum.ok_or("overflow: `init` names too many nodes to count")?;
        }
        Ok(total)
    }

    /// How many nodes are left for `rest` or `any`.
    fn spare(&mut self, init: &Init) -> Evaluated<u64> {
        let (named, n) = (self.named(init)?, self.eval.instance.n);
        match n.checked_sub(named) {
            None => Err(format!("n is too small: `init` needs at least {named} nodes").into()),
            Some(1..) if !fills_up(init) => {
                Err(format!("n is too large: `init` has {named} nodes and no `rest`").into())
            }
            Some(spare) => Ok(spare),
        }
    }

    fn place(&mut self, item: &InitItem, spare: u64) -> Evaluated<()> {
        match item {
            InitItem::Lone(Run { count, state }) => {
                let count = self.eval.count(count)?;
                self.lone(state, count)?;
            }
            InitItem::Rest(state) => self.lone(state, spare)?,
            InitItem::Any(_) => self.placed += spare,
            InitItem::Row(copies, runs) => {
                let counts: Vec<_> =
                    runs.iter().map(|run| self.eval.count(&run.count)).try_collect()?;
                for _ in
                    0..self.copies(copies, counts.iter().copied().fold(0, u64::saturating_add))?
                {
                    let mut states = Vec::new();
                    for (run, &count) in runs.iter().zip(&counts) {
                        states.extend(self.run(&run.state, count)?);
                    }
                    self.bonded((0..).map(|x| Cell::planar(x, 0)).zip(states).collect())?;
                }
            }
            InitItem::Drawn(copies, shape, arguments) => {
                let cells = self.eval.draw(*shape, arguments)?;
                for _ in 0..self.copies(copies, cells.len() as u64)? {
                    let mut nodes = Vec::new();
                    for (cell, pattern) in &cells {
                        let state = self.spelt_out(pattern)?;
                        nodes.push((*cell, self.in_range(state)?));
                    }
                    self.placed += nodes.len() as u64;
                    self.bonded(nodes)?;
                }
            }
        }
        Ok(())
    }

    /// How many copies to list of a component with so many nodes.
    fn copies(&mut self, copies: &Expr, nodes: u64) -> Evaluated<u64> {
        let copies = if nodes == 0 { 0 } else { self.eval.count(copies)? };
        listable(copies.saturating_mul(nodes)).map(|_| copies)
    }

    fn lone(&mut self, state: &Expr, count: u64) -> Evaluated<()> {
        if state.uses(Init::ID) || state.uses(Init::INDEX) {
            let states = self.run(state, count)?;
            self.groups.extend(states.into_iter().map(|state| Group::Lone(state, 1)));
        } else if count > 0 {
            let state = self.state(state)?;
            self.groups.push(Group::Lone(state, count));
            self.placed += count;
        }
        Ok(())
    }

    fn run(&mut self, state: &Expr, count: u64) -> Evaluated<Vec<Value>> {
        (0..listable(count)?)
            .map(|index| {
                self.eval.work = 0;
                self.eval.bind(Init::ID, Value::Int(self.placed as i64));
                self.eval.bind(Init::INDEX, Value::Int(index as i64));
                self.placed += 1;
                self.state(state)
            })
            .collect()
    }

    fn bonded(&mut self, nodes: Vec<(Cell, Value)>) -> Evaluated<()> {
        let mut unvisited: HashSet<Cell> = nodes.iter().skip(1).map(|(cell, _)| *cell).collect();
        let mut pending = Vec::from_iter(nodes.first().map(|(cell, _)| *cell));
        while let Some(cell) = pending.pop() {
            pending.extend(Port::ALL.iter().filter_map(|p| unvisited.take(&(cell + p.step()))));
        }
        match &nodes[..] {
            _ if !unvisited.is_empty() => return Err("a shape in `init` is not connected".into()),
            [] => {}
            [(_, state)] => self.groups.push(Group::Lone(state.clone(), 1)),
            _ => self.groups.push(Group::Bonded(nodes)),
        }
        Ok(())
    }

    fn state(&mut self, state: &Expr) -> Evaluated<Value> {
        let state = self.eval.value(state)?;
        self.in_range(state)
    }

    fn in_range(&self, state: Value) -> Evaluated<Value> {
        self.eval.instance.out_of_range(&state).map_or(Ok(state), |why| Err(why.into()))
    }

    /// The value that a shape's pattern spells out, with defaults for the fields left open.
    fn spelt_out(&mut self, pattern: &Pattern) -> Evaluated<Value> {
        match pattern {
            Pattern::Const(value) => Ok(value.clone()),
            Pattern::Variant(variant, parts) => {
                let fields = &self.eval.instance.protocol.variant(*variant).fields;
                let values = parts.iter().zip(fields).map(|(part, field)| match &field.default {
                    Some(default) if *part == Pattern::Any => self.eval.value(default),
                    _ => self.spelt_out(part),
                });
                Ok(Value::Variant(*variant, values.try_collect()?))
            }
            Pattern::List(parts) => {
                Ok(Value::List(parts.iter().map(|part| self.spelt_out(part)).try_collect()?))
            }
            _ => Err("a shape in `init` must give each cell one whole state".into()),
        }
    }
}

fn listable(count: u64) -> Evaluated<u64> {
    match count <= MOST_LISTED {
        true => Ok(count),
        false => Err(format!("`init` can list {MOST_LISTED} nodes one by one, not {count}").into()),
    }
}
