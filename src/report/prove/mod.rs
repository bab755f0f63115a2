//! What `prove` reports: a summary, JSON, and the two files of a certificate.

mod certificate;
mod json;
mod summary;

pub use certificate::{account, obligations};
use itertools::Itertools;
pub use json::json;
pub use summary::summary;

use crate::ir::{Instance, Protocol};
use crate::prove::{Bonds, Claim, Cover, Event, Proofs, Status, Verdict};
use crate::trace::Trace;

/// The trace that tells most: the smallest counterexample, or else a run that fuses or turns.
pub fn headline(proofs: &Proofs) -> Option<(&Instance, &str, &Trace)> {
    let counterexamples = proofs.findings.iter().filter_map(|finding| match &finding.verdict {
        Verdict::Violated(instance, Some(trace)) => Some((instance, &*finding.name, &**trace)),
        _ => None,
    });
    let smallest =
        counterexamples.min_by_key(|(instance, _, trace)| (instance.n, trace.steps.len()));
    smallest.or_else(|| {
        let sighted =
            |event| sighting(proofs, event).map(|(at, trace)| (at, event_name(event), trace));
        sighted(Event::Fuses).or_else(|| sighted(Event::Turns))
    })
}

/// The smallest run that ends in an event.
fn sighting(proofs: &Proofs, event: Event) -> Option<(&Instance, &Trace)> {
    let runs = proofs.events.iter().filter_map(|found| match &found.status {
        Status::Happens(instance, Some(trace)) if found.event == event => {
            Some((instance, &**trace))
        }
        _ => None,
    });
    runs.min_by_key(|(instance, trace)| (instance.n, trace.steps.len()))
}

fn event_name(event: Event) -> &'static str {
    match event {
        Event::Fires => "fires",
        Event::Fuses => "fuses",
        Event::Turns => "turns",
    }
}

fn verdict_name(verdict: &Verdict) -> &'static str {
    match verdict {
        Verdict::Proved { .. } => "proved",
        Verdict::Flawed(_) | Verdict::Violated(..) => "violated",
        Verdict::Unknown(_) => "unknown",
    }
}

fn statement(protocol: &Protocol, claim: Claim) -> String {
    match claim {
        Claim::Function => "no interaction has two results".to_owned(),
        Claim::Inert => "halting states take part in no effective rule".to_owned(),
        Claim::Guards => "every rule applies to some states".to_owned(),
        Claim::Defined => "no expression in a rule fails".to_owned(),
        Claim::InRange => "fields stay in range".to_owned(),
        Claim::Hint(at) => format!("always {}", protocol.excerpt(protocol.invariants[at].span)),
        Claim::Property(at) => protocol.excerpt(protocol.properties[at].span),
    }
}

/// `for every n and k`, or `for every n, at k = 3; k = 4`. The covers fix the same parameters.
fn extent(protocol: &Protocol, covers: &[Cover]) -> String {
    let params = protocol.params.iter().map(|param| &*param.name);
    let open = params.clone().zip(&covers[0]).filter(|(_, value)| value.is_none());
    let open = match &["n"].into_iter().chain(open.map(|(name, _)| name)).collect_vec()[..] {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        only => only.concat(),
    };
    let fixed = |cover: &Cover| {
        let values = params.clone().zip(cover);
        values
            .filter_map(|(name, v)| Some(format!("{name} = {}", protocol.show(v.as_ref()?))))
            .join(", ")
    };
    match covers.len() {
        _ if fixed(&covers[0]).is_empty() => format!("for every {open}"),
        ..=4 => format!("for every {open}, at {}", covers.iter().map(fixed).join("; ")),
        all => format!("for every {open}, at {}; and {} more", fixed(&covers[0]), all - 1),
    }
}

/// `q1.r`, and what that can be bonded to.
fn bond_row(bonds: &Bonds) -> [String; 2] {
    let end =
        |state: &str, port: Option<_>| port.map_or(state.to_owned(), |p| format!("{state}.{p}"));
    [
        end(&bonds.state, bonds.port),
        bonds.to.iter().map(|(state, port)| end(state, *port)).join(", "),
    ]
}
