//! The initial configurations, as terms over n and the parameters.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use itertools::{Itertools, iproduct};

use super::{Counter, End, Kind, Net};
use crate::geometry::{Cell, Port};
use crate::ir::{Expr, Init, InitItem, Run, STATES, Type, Value};
use crate::prove::smt::{Answer, Query, Sort, Term};
use crate::prove::symbolic::{Eval, Scope, Supported, Sym, unsupported};

#[derive(Default)]
pub struct Start {
    /// A counter that is not here starts at 0.
    pub counters: BTreeMap<Counter, Term>,
    /// What is true of every instance in the scope that has a start, and of that start.
    pub facts: Vec<Term>,
    pub links: Vec<(End, End)>,
    /// Where a state of `init` has no value, and where one is out of range. `facts` may deny both.
    pub faults: [Vec<Term>; 2],
}

/// Nodes in a row that one expression describes.
struct Stretch {
    count: Term,
    state: Sym,
    /// Whether the state differs from node to node.
    varies: bool,
    /// Where the `id` and the index in `state` are those of a node.
    is_node: Term,
    fails: Term,
}

impl Stretch {
    fn one(state: &Value) -> Stretch {
        let (is_node, fails) = (Term::bool(true), Term::bool(false));
        Stretch { count: Term::int(1), state: Sym::of(state), varies: false, is_node, fails }
    }
}

/// A run of at most this many nodes that differ is taken node by node.
const LONGEST_UNROLLED: i64 = 32;

fn draw(scope: &Scope, shape: usize, arguments: &[Expr]) -> Supported<Vec<(Cell, Value)>> {
    let known = scope.fixed.iter().map_while(Clone::clone).collect();
    match scope.protocol.drawn_for_any_size(known, shape, arguments) {
        Some(nodes) => Ok(nodes),
        None => unsupported("a shape in `init` that depends on n or on an open parameter"),
    }
}

/// What `init` asks of n and the parameters, and how many nodes it leaves for `rest` or `any`.
pub fn sizes_allowed(scope: &Scope) -> Supported<(Vec<Term>, Term)> {
    let (mut facts, mut named, mut fills_up) = (scope.premise.clone(), Vec::new(), false);
    let mut count = |expr: &Expr| {
        let count = Eval::new(scope).int(expr)?;
        facts.push(count.at_least(0));
        Ok(count)
    };
    for item in &scope.protocol.init.items {
        match item {
            InitItem::Lone(run) => named.push(count(&run.count)?),
            InitItem::Row(copies, runs) => {
                let counts: Vec<Term> = runs.iter().map(|run| count(&run.count)).try_collect()?;
                named.push(&count(copies)? * &Term::sum(counts));
            }
            InitItem::Drawn(copies, shape, arguments) => {
                named.push(&count(copies)? * &Term::index(draw(scope, *shape, arguments)?.len()));
            }
            InitItem::Rest(_) | InitItem::Any(_) => fills_up = true,
        }
    }
    let spare = &scope.n - &Term::sum(named);
    facts.push(if fills_up { spare.at_least(0) } else { spare.is(0) });
    Ok((facts, spare))
}

struct Reader<'r, 'a> {
    net: &'r mut Net<'a>,
    /// The number of the next node.
    placed: Term,
}

/// Kinds, each with how many nodes of it some part of `init` makes.
type Made = Vec<(usize, Term)>;

impl Net<'_> {
    pub(super) fn read_init(&mut self) -> Supported<()> {
        let scope = self.scope;
        let (facts, spare) = sizes_allowed(scope)?;
        self.start.facts = facts;
        let mut reader = Reader { net: self, placed: Term::int(0) };
        for item in &scope.protocol.init.items {
            reader.item(item, &spare)?;
        }
        self.start.links.clone().into_iter().try_for_each(|(a, b)| self.link(a, b))
    }
}

impl Reader<'_, '_> {
    fn item(&mut self, item: &InitItem, spare: &Term) -> Supported<()> {
        let scope = self.net.scope;
        let int = |expr| Eval::new(scope).int(expr);
        match item {
            InitItem::Lone(run) => self.lone(&run.state, int(&run.count)?),
            InitItem::Rest(state) => self.lone(state, spare.clone()),
            InitItem::Any(states) => {
                let shares = self.shares(spare, states.len());
                states.iter().zip(shares).try_for_each(|(state, share)| self.lone(state, share))
            }
            InitItem::Row(copies, runs) => self.row(&int(copies)?, runs),
            InitItem::Drawn(copies, shape, arguments) => {
                self.shape(&int(copies)?, &draw(scope, *shape, arguments)?)
            }
        }
    }

    /// Any so many counts that add up to `total`.
    fn shares(&mut self, total: &Term, parts: usize) -> Vec<Term> {
        let shares = (0..parts).map(|_| self.net.scope.fresh("share", Sort::Int)).collect_vec();
        let facts = &mut self.net.start.facts;
        facts.extend(shares.iter().map(|share| share.at_least(0)));
        facts.push(Term::sum(shares.clone()).equals(total));
        shares
    }

    fn may_be(&self, condition: Term) -> bool {
        condition.as_bool().unwrap_or_else(|| {
            let facts = self.net.start.facts.iter().cloned().chain([condition]);
            !matches!(self.net.solver.ask(&Query::default().with("start", facts)), Answer::Unsat)
        })
    }

    fn add(&mut self, counter: Counter, amount: &Term) {
        let total = self.net.start.counters.entry(counter).or_insert(Term::int(0));
        *total = &*total + amount;
    }

    /// `once` says that there is only one copy of these nodes, so that their numbers are known.
    fn stretches(&mut self, state: &Expr, count: Term, once: bool) -> Supported<Vec<Stretch>> {
        let (scope, first) = (self.net.scope, self.placed.clone());
        self.placed = &first + &count;
        let stretch = |count: Term, index: Term, varies| {
            let mut eval = Eval::new(scope);
            let id = if once { &first + &index } else { scope.fresh("id", Sort::Int) };
            let is_among = |at: &Term, all: &Term| at.at_least(0).and(&at.below(all));
            let is_node = match varies {
                true => is_among(&index, &count).and(&is_among(&id, &scope.n)),
                false => Term::bool(true),
            };
            eval.bind(Init::ID, Sym::Int(id));
            eval.bind(Init::INDEX, Sym::Int(index));
            let state = eval.value(state)?;
            Ok(Stretch { count, state, varies, is_node, fails: Term::any(eval.failures) })
        };
        let varies = state.uses(Init::ID) || state.uses(Init::INDEX);
        match count.as_int() {
            Some(count @ ..=LONGEST_UNROLLED) if varies && (once || !state.uses(Init::ID)) => {
                (0..count).map(|index| stretch(Term::int(1), Term::int(index), false)).collect()
            }
            _ => Ok(vec![stretch(count, scope.fresh("index", Sort::Int), varies)?]),
        }
    }

    /// Counts `count` nodes of a stretch, all with the same bonds.
    fn place(&mut self, stretch: &Stretch, count: &Term, bonds: u8) -> Supported<Made> {
        let (scope, mut made) = (self.net.scope, Made::new());
        if !self.may_be(count.at_least(1)) {
            return Ok(made);
        }
        let fits = Eval::new(scope).fits(&stretch.state, &Type::Enum(STATES))?;
        let wrong = [stretch.fails.clone(), !stretch.fails.or(&fits)];
        for (faults, wrong) in self.net.start.faults.iter_mut().zip(wrong) {
            faults.push(Term::all([count.at_least(1), stretch.is_node.clone(), wrong]));
        }
        let members = self.net.classes.split(scope, &stretch.state)?;
        let counts = match stretch.varies {
            true => self.shares(count, members.len()),
            false => {
                self.net.start.facts.push(count.at_least(1).implies(&fits));
                members.iter().map(|member| member.when.times(count)).collect()
            }
        };
        for (member, count) in members.iter().zip(counts) {
            let kind = self.net.admit(Kind { class: member.class, bonds })?;
            self.add(Counter::Nodes(kind), &count);
            for (at, number) in member.numbers.iter().enumerate() {
                let known = !stretch.varies || number.as_int().is_some();
                let sum = if known { number * &count } else { scope.fresh("sum", Sort::Int) };
                self.add(Counter::Sum(kind, at), &sum);
            }
            made.push((kind, count));
        }
        Ok(made)
    }

    fn lone(&mut self, state: &Expr, count: Term) -> Supported<()> {
        let stretches = self.stretches(state, count, true)?;
        stretches.iter().try_for_each(|stretch| self.place(stretch, &stretch.count, 0).map(drop))
    }

    /// The bonds of a node with neighbours in these directions.
    fn bonds(&self, ports: impl Iterator<Item = Port>) -> u8 {
        let grid = self.net.model().is_grid();
        let bonds = ports.map(|port| if grid { port.bit() } else { 1 }).sum();
        if grid { bonds } else { self.net.crowded.min(bonds) }
    }

    /// Links each of `these` through `port` to each of `those`, if that can be so.
    fn join(&mut self, these: &Made, port: Port, those: &Made, when: &Term) {
        let end = |kind, port| (kind, self.net.model().is_grid().then_some(port));
        let possible = iproduct!(these, those).filter(|((_, some), (_, others))| {
            self.may_be(Term::all([when.clone(), some.at_least(1), others.at_least(1)]))
        });
        let links =
            possible.map(|(a, b)| (end(a.0, port), end(b.0, port.opposite()))).collect_vec();
        self.net.start.links.extend(links);
    }

    fn count_components(&mut self, copies: &Term, nodes: &Term, bonds: &Term) {
        self.add(Counter::Bonds, &(copies * bonds));
        if self.net.model().is_grid() {
            self.add(Counter::Built, &nodes.at_least(2).times(copies));
        }
    }

    fn row(&mut self, copies: &Term, runs: &[Run]) -> Supported<()> {
        let (first, mut stretches) = (self.placed.clone(), Vec::new());
        for Run { count, state } in runs {
            let count = Eval::new(self.net.scope).int(count)?;
            stretches.extend(self.stretches(state, count, copies.as_int() == Some(1))?);
        }
        let length = |part: &[Stretch]| Term::sum(part.iter().map(|stretch| stretch.count.clone()));
        let (nodes, one) = (length(&stretches), Term::int(1));
        self.placed = &first + &(copies * &nodes);
        self.count_components(copies, &nodes, &nodes.at_least(1).times(&(&nodes - &one)));

        // For each stretch so far, the kinds of its last node where that has a right neighbour.
        let mut lasts: Vec<Made> = Vec::new();
        for (at, stretch) in stretches.iter().enumerate() {
            let (count, yes) = (&stretch.count, Term::bool(true));
            let [before, after] = [&stretches[..at], &stretches[at + 1..]].map(length);
            let (before, after) = (before.at_least(1), after.at_least(1));
            let [ends, inside] = [(2, one.clone()), (3, count - &Term::int(2))]
                .map(|(least, each)| count.at_least(least).times(&each));
            let [single_left, single_right] =
                self.in_row(stretch, &(copies * &count.is(1).times(&one)), [&before, &after])?;
            let [head_left, head] = self.in_row(stretch, &(copies * &ends), [&before, &yes])?;
            let [middle, _] = self.in_row(stretch, &(copies * &inside), [&yes, &yes])?;
            let [tail, tail_right] = self.in_row(stretch, &(copies * &ends), [&yes, &after])?;
            self.join(&head, Port::R, &tail, &count.is(2));
            self.join(&head, Port::R, &middle, &yes);
            self.join(&middle, Port::R, &middle, &count.at_least(4));
            self.join(&middle, Port::R, &tail, &yes);
            let firsts = [single_left, head_left].concat();
            for (earlier, last) in lasts.iter().enumerate() {
                self.join(last, Port::R, &firsts, &length(&stretches[earlier + 1..at]).is(0));
            }
            lasts.push([single_right, tail_right].concat());
        }
        Ok(())
    }

    /// Counts nodes that have a left and a right neighbour where those terms are true. Returns the
    /// kinds with a left neighbour, and those with a right one.
    fn in_row(&mut self, stretch: &Stretch, count: &Term, has: [&Term; 2]) -> Supported<[Made; 2]> {
        let mut sides = [Made::new(), Made::new()];
        for (left, right) in iproduct!([false, true], [false, true]) {
            let when = has[0].equals(&Term::bool(left)).and(&has[1].equals(&Term::bool(right)));
            let ports = [left.then_some(Port::L), right.then_some(Port::R)].into_iter().flatten();
            let made = self.place(stretch, &when.times(count), self.bonds(ports))?;
            for (side, _) in sides.iter_mut().zip([left, right]).filter(|(_, bonded)| *bonded) {
                side.extend_from_slice(&made);
            }
        }
        Ok(sides)
    }

    fn shape(&mut self, copies: &Term, nodes: &[(Cell, Value)]) -> Supported<()> {
        let places: HashMap<Cell, usize> = nodes.iter().map(|node| node.0).zip(0..).collect();
        let around = |cell: Cell| {
            let neighbour = |port: Port| Some((port, *places.get(&(cell + port.step()))?));
            Port::ALL.into_iter().filter_map(neighbour).collect_vec()
        };
        let (mut made, mut ends) = (Vec::new(), 0);
        for (cell, state) in nodes {
            let bonds = self.bonds(around(*cell).into_iter().map(|(port, _)| port));
            made.push(self.place(&Stretch::one(state), copies, bonds)?);
        }
        for ((cell, _), these) in nodes.iter().zip(&made) {
            for (port, other) in around(*cell) {
                self.join(these, port, &made[other], &Term::bool(true));
                ends += 1;
            }
        }
        let size = Term::index(nodes.len());
        self.placed = &self.placed + &(copies * &size);
        self.count_components(copies, &size, &Term::int(ends / 2));
        Ok(())
    }
}
