//! A protocol's measures and properties as labels, rewards and queries in PRISM's property language,
//! which Storm reads too.

use hashbrown::HashSet;

use crate::ir::{Expr, MeasureKind, Observable, PropertyKind, Protocol, Span};

/// What PRISM or Storm takes for a keyword, even between quotes, and their own labels.
const RESERVED: &str = "A bool clock const ctmc C double dtmc E endinit endinvariant endmodule \
    endobservables endrewards endsystem false formula filter func F global G init invariant I int \
    label max mdp min module X nondeterministic observable observables of Pmax Pmin P pomdp popta \
    probabilistic prob pta rate rewards Rmax Rmin R S stochastic system true U W \
    deadlock ceil floor ma smg player endplayer";

/// Hands out distinct identifiers that both tools accept.
pub(super) struct Names(HashSet<String>);

/// One label, and for a mean one reward structure, both under this name.
pub(super) struct Query {
    pub name: String,
    /// The label is its target. For a property it is the chance of reaching the formula.
    pub measure: MeasureKind,
    pub span: Span,
    /// What to ask the other tool, if one query gives the answer.
    pub text: Option<String>,
}

pub struct Queries {
    pub(super) all: Vec<Query>,
    /// The properties that have no counterpart.
    pub left_out: Vec<String>,
}

impl Names {
    pub fn new() -> Names {
        Names(RESERVED.split(' ').map(str::to_owned).collect())
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let wanted = wanted.replace('\'', "_prime").replace('-', "_");
        let words = wanted.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        let mut stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_");
        if !stem.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_') {
            stem.insert(0, '_');
        }
        let mut names = [stem.clone()].into_iter().chain((2..).map(|k| format!("{stem}_{k}")));
        names.find(|name| self.0.insert(name.clone())).expect("the names never run out")
    }
}

impl Query {
    pub fn target(&self) -> &Expr {
        match &self.measure {
            MeasureKind::Probability(target)
            | MeasureKind::Steps { until: target, .. }
            | MeasureKind::Value { when: target, .. } => target,
        }
    }

    /// The query as a comment, in the syntax of a named property.
    pub fn comment(&self) -> Option<String> {
        self.text.as_ref().map(|text| format!("// \"{}\": {text};\n", self.name))
    }
}

impl Queries {
    pub fn of(protocol: &Protocol) -> Queries {
        let (mut names, mut all, mut left_out) = (Names::new(), Vec::new(), Vec::new());
        let measures = protocol.measures.iter().map(|m| (&m.name, &m.kind, m.span));
        let claims = protocol.claims.iter().map(|claim| (&claim.name, &claim.measure, claim.span));
        for (name, measure, span) in measures.chain(claims) {
            let name = names.fresh(name);
            let text = match measure {
                MeasureKind::Probability(_) => Some(format!("P=? [ F \"{name}\" ]")),
                MeasureKind::Steps { .. } => Some(format!("R{{\"{name}\"}}=? [ F \"{name}\" ]")),
                MeasureKind::Value { .. } => None,
            };
            all.push(Query { name, measure: measure.clone(), span, text });
        }
        for property in &protocol.properties {
            // The uniform scheduler is fair with probability 1, so each of these is the property.
            let (formula, pattern) = match &property.kind {
                PropertyKind::Always(formula) => (formula.clone(), "P<=0 [ F !@ ]"),
                PropertyKind::Possibly(formula) => (formula.clone(), "P>0 [ F @ ]"),
                PropertyKind::Eventually(formula) => (formula.clone(), "P>=1 [ F @ ]"),
                PropertyKind::EventuallyAlways(formula) => {
                    (formula.clone(), "P>=1 [ F P<=0 [ F !@ ] ]")
                }
                PropertyKind::Terminates => (terminated(), "P>=1 [ F @ ]"),
                PropertyKind::Stabilizes(_) | PropertyKind::Computes(_) | PropertyKind::Decides => {
                    left_out.push(property.name.clone());
                    continue;
                }
            };
            let name = names.fresh(&property.name);
            let text = Some(pattern.replace('@', &format!("\"{name}\"")));
            let measure = MeasureKind::Probability(formula);
            all.push(Query { name, measure, span: property.span, text });
        }
        Queries { all, left_out }
    }
}

fn terminated() -> Expr {
    use crate::ir::Binary::{And, Gt};
    let halted = Expr::binary(Gt, Expr::Observe(Observable::Halted), Expr::int(0));
    Expr::binary(And, Expr::Observe(Observable::Silent), halted)
}
