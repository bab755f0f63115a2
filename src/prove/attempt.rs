//! One attempt to prove every claim for one [`Cover`](super::Cover).

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::net::Net;
use super::reason::{self, Prover};
use super::smt::Solver;
use super::symbolic::Scope;
use super::table::{Failure, Table};
use super::{Argument, Claim, Event, Flaw, Gap, Obligation, Proof};
use crate::ir::{PropertyKind, VariantId};

pub struct Attempt {
    pub argument: Argument,
    /// How each claim was proved, or why not. [`Claim::Guards`] belongs to no cover.
    pub results: BTreeMap<Claim, Result<&'static str, Failure>>,
    pub overlaps: Vec<Flaw>,
    /// The events that may happen. No other can.
    pub events: Result<BTreeSet<(Event, usize)>, Gap>,
}

/// The net with all its live moves, and the obligations that it is closed.
fn grown<'a>(scope: &'a Scope, solver: &'a Solver) -> Result<(Net<'a>, Vec<Obligation>), Gap> {
    let mut net = Net::new(scope, solver)?;
    let others = reason::grow(&mut net, solver)?;
    let links = net.model().has_bonds().then(|| reason::links_are_inductive(&net, solver));
    let obligations = links.transpose()?.into_iter().chain(others).collect();
    Ok((net, obligations))
}

impl Attempt {
    /// With a reason why there is no net, it only checks the table.
    pub fn new(scope: &Scope, solver: &Solver, no_net: Option<Gap>) -> Attempt {
        let net = no_net.map_or_else(|| grown(scope, solver), Err);
        let mut attempt = Attempt {
            argument: Argument { cover: scope.fixed.clone(), ..Argument::default() },
            results: BTreeMap::new(),
            overlaps: Vec::new(),
            events: net.as_ref().map(|(net, _)| reason::possible_events(net)).map_err(Gap::clone),
        };
        let mut prover = net.as_ref().map_err(Gap::clone).map(|(net, obligations)| {
            let (prover, argument) = (Prover::new(net, solver), &mut attempt.argument);
            argument.kinds = (0..net.kinds.len()).map(|kind| net.name(kind)).collect();
            argument.flows = net.flows.iter().map(|flow| net.describe(flow)).collect();
            argument.bonds = reason::bond_table(net);
            argument.invariants = prover.invariants();
            argument.obligations = [&obligations[..], &prover.groundwork].concat();
            prover
        });
        attempt.invariants(scope, prover.as_mut().map_err(|gap| gap.clone()));
        attempt.table(scope, solver, prover.as_ref());
        attempt.properties(scope, prover.as_ref());
        let may_fail = [Claim::Defined, Claim::InRange].iter().any(|c| attempt.results[c].is_err());
        if let (true, Ok((net, _)), Ok(events)) = (may_fail, &net, &mut attempt.events) {
            // A faulty move is never live, and yet its rule may apply.
            let faulty = net.moves.iter().filter(|step| step.results.is_none());
            events.extend(faulty.map(|step| (Event::Fires, step.reaction.rule)));
        }
        attempt
    }

    fn record(&mut self, claim: Claim, result: Result<Proof, impl Into<Failure>>) {
        let result = result.map_err(Into::into).map(|proof| {
            self.argument.obligations.extend(proof.obligations);
            proof.by
        });
        self.results.insert(claim, result);
    }

    /// The hints and the `always` properties, which hold at least up to the first fault.
    fn invariants(&mut self, scope: &Scope, prover: Result<&mut Prover<'_>, Gap>) {
        let protocol = &scope.protocol;
        let hints =
            protocol.invariants.iter().enumerate().map(|(at, h)| (Claim::Hint(at), &h.formula));
        let always = protocol.properties.iter().enumerate().filter_map(|(at, p)| match &p.kind {
            PropertyKind::Always(formula) => Some((Claim::Property(at), formula)),
            _ => None,
        });
        let claims =
            hints.chain(always).map(|(c, formula)| (c, c.name(protocol), formula)).collect_vec();
        let formulas = claims.iter().map(|(_, name, formula)| (&**name, *formula)).collect_vec();
        let results = match prover {
            Ok(prover) => prover.always(&formulas),
            Err(gap) => vec![Err(gap); claims.len()],
        };
        claims.iter().zip(results).for_each(|((claim, ..), result)| self.record(*claim, result));
    }

    fn table(&mut self, scope: &Scope, solver: &Solver, prover: Result<&Prover<'_>, &Gap>) {
        let (protocol, table) = (&scope.protocol, Table::new(scope, solver).map_err(Gap::from));
        let table = || table.as_ref().map_err(Gap::clone);
        for (claim, range) in [(Claim::Defined, false), (Claim::InRange, true)] {
            let local = table().and_then(if range { Table::in_range } else { Table::defined });
            let rules = local.or_else(|gap| prover.map_err(|_| gap)?.no_fault(range));
            let whole = rules.and_then(|mut proof| {
                if let Ok(prover) = prover {
                    proof.obligations.extend(prover.no_other_fault(range)?);
                }
                Ok(proof)
            });
            self.record(claim, whole);
        }
        let mut pairs = Vec::new();
        let mut apart = |states: [VariantId; 2]| {
            let [a, b] = states.map(|state| &protocol.variant(state).name);
            let obligation =
                prover.ok()?.never_together(states, &format!("`{a}` never meets `{b}`"))?;
            pairs.push(obligation.title.clone());
            Some(obligation)
        };
        let inert = table().map_err(Failure::from).and_then(|table| table.inert(&mut apart));
        let function = table().map_err(Failure::from).and_then(|table| table.function(&mut apart));
        self.record(Claim::Inert, inert);
        match function {
            _ if !protocol.nondeterministic => self.record(Claim::Function, function),
            Err(Failure::Flawed(overlaps)) => self.overlaps = overlaps,
            _ => {}
        }
        self.argument.apart = pairs.into_iter().unique().collect();
    }

    fn properties(&mut self, scope: &Scope, prover: Result<&Prover<'_>, &Gap>) {
        let protocol = &scope.protocol;
        // After a fault a protocol has no meaning, so nothing is claimed of one that may have a fault.
        let fault =
            Claim::TABLE.into_iter().find(|claim| matches!(self.results.get(claim), Some(Err(_))));
        if let Some(fault) = fault {
            let why = format!("nothing is proved while `{}` is not", fault.name(protocol));
            let gap = prover.err().cloned().unwrap_or(Gap { obligation: None, why, suspect: None });
            let hints = (0..protocol.invariants.len()).map(Claim::Hint);
            for claim in hints.chain((0..protocol.properties.len()).map(Claim::Property)) {
                if !matches!(self.results.get(&claim), Some(Err(_))) {
                    self.results.insert(claim, Err(gap.clone().into()));
                }
            }
            return;
        }
        let (before, mut ended) = (self.argument.obligations.len(), false);
        for (at, property) in protocol.properties.iter().enumerate() {
            if !matches!(property.kind, PropertyKind::Always(_)) {
                let prover = prover.map_err(Gap::clone);
                let result =
                    prover.and_then(|prover| prover.long_run(&property.name, &property.kind));
                ended |= result.is_ok();
                self.record(Claim::Property(at), result);
            }
        }
        if let Some((account, obligations)) =
            prover.ok().and_then(Prover::endgame).filter(|_| ended)
        {
            self.argument.endgame = account.to_vec();
            self.argument.obligations.splice(before..before, obligations.iter().cloned());
        }
    }
}
