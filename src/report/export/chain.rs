//! The Markov chain of the uniform scheduler, as Storm's DRN and as PRISM's explicit files.
//!
//! One transition is one step, effective or not, so a reward of 1 in each state counts steps.

use std::fmt::Write;

use itertools::Itertools;

use super::queries::{Names, Queries, Query};
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::exact::{Chain, Options, Unfinished};
use crate::explore::Id;
use crate::ir::{Expr, Instance, MeasureKind, Observable, Pattern, Value};

/// A chain whose measures are those of the queries, and then a count of nodes for each variable.
pub struct Labelled<'a> {
    instance: &'a Instance,
    queries: &'a [Query],
    variables: Vec<String>,
    chain: Chain,
    budget: &'a Budget,
}

/// How many states are written between two looks at the limits.
const STRIDE: Id = 1024;

impl<'a> Labelled<'a> {
    /// With `census`, each state also says how many nodes are in each of the protocol's states.
    pub fn build(
        instance: &'a Instance,
        queries: &'a Queries,
        census: bool,
        budget: &'a Budget,
    ) -> Result<Result<Labelled<'a>, Unfinished>> {
        let (protocol, mut names) = (&instance.protocol, Names::new());
        let (mut variables, mut counts) = (Vec::new(), Vec::new());
        for &state in protocol.states().iter().filter(|_| census) {
            let variant = protocol.variant(state);
            let any = Pattern::Variant(state, vec![Pattern::Any; variant.fields.len()]);
            let value = Expr::Observe(Observable::Count(Box::new(any)));
            variables.push(names.fresh(&format!("count_{}", variant.name)));
            counts.push((
                MeasureKind::Value { value, when: Expr::Const(Value::Bool(true)) },
                variant.span,
            ));
        }
        let asked = queries.all.iter().map(|query| (&query.measure, query.span));
        let measures = asked.chain(counts.iter().map(|(count, span)| (count, *span))).collect_vec();
        let chain =
            Chain::build(instance, &measures, Options { reduce: true, whole: true }, budget)?;
        Ok(chain.map(|chain| Labelled {
            instance,
            queries: &queries.all,
            variables,
            chain,
            budget,
        }))
    }

    /// The labels that no state has. DRN cannot declare those.
    pub fn empty_labels(&self) -> impl Iterator<Item = &str> {
        let queries = self.queries.iter().enumerate();
        queries.filter(|(at, _)| self.chain.target(*at).is_clear()).map(|(_, query)| &*query.name)
    }

    /// The queries that have a label in a state.
    fn labels(&self, id: Id) -> impl Iterator<Item = usize> {
        (0..self.queries.len()).filter(move |&at| self.chain.target(at).contains(id as usize))
    }

    /// The queries that have a reward structure.
    fn rewarded(&self) -> Vec<usize> {
        let means = |query: &Query| !matches!(query.measure, MeasureKind::Probability(_));
        self.queries.iter().positions(means).collect()
    }

    fn reward(&self, query: usize, id: Id) -> i64 {
        if let MeasureKind::Steps { .. } = self.queries[query].measure {
            return self
                .chain
                .during(query)
                .is_none_or(|during| during.contains(id as usize))
                .into();
        }
        let values = self.chain.values(query);
        values.binary_search_by_key(&id, |&(id, _)| id).map_or(0, |at| values[at].1)
    }

    /// Appends what `write` makes of each state, within the limits.
    fn each_state(
        &self,
        text: &mut String,
        mut write: impl FnMut(&mut String, Id),
    ) -> Result<(), Limit> {
        let (label, states) = (self.instance.label(), self.chain.len());
        self.budget.begin(format!("{label}: writing"), "configurations", Some(states as u64));
        for id in 0..states as Id {
            if id % STRIDE == 0 {
                self.budget
                    .poll()
                    .and(self.budget.afford(self.chain.bytes() + 2 * text.len() as u64))?;
                self.budget.advance(STRIDE.into());
            }
            write(text, id);
        }
        Ok(())
    }

    /// With `fractions`, each probability is exact. Otherwise it is the nearest double.
    pub fn drn(&self, fractions: bool) -> Result<String, Limit> {
        let (states, rewarded) = (self.chain.len(), self.rewarded());
        let mut text = format!("// {} at {}\n", self.instance.protocol.name, self.instance.label());
        let usable =
            self.queries.iter().filter(|query| !self.empty_labels().contains(&&*query.name));
        text.extend(usable.filter_map(Query::comment));
        let rewards = rewarded.iter().map(|&at| &self.queries[at].name).join(" ");
        let _ = write!(
            text,
            "@type: DTMC\n@parameters\n\n@reward_models\n{rewards}\n\
             @nr_states\n{states}\n@nr_choices\n{states}\n@model\n"
        );
        self.each_state(&mut text, |text, id| {
            let _ = write!(text, "state {id}");
            if !rewarded.is_empty() {
                let _ = write!(
                    text,
                    " [{}]",
                    rewarded.iter().map(|&at| self.reward(at, id)).format(",")
                );
            }
            let labels = self.labels(id).map(|at| &*self.queries[at].name);
            for label in (id == 0).then_some("init").into_iter().chain(labels) {
                let _ = write!(text, " {label}");
            }
            text.push_str("\n\taction 0\n");
            for (next, chance) in self.chain.steps(id) {
                let _ = match fractions {
                    true => writeln!(text, "\t\t{next} : {chance}"),
                    false => writeln!(text, "\t\t{next} : {}", chance.to_f64().value()),
                };
            }
        })?;
        Ok(text)
    }

    /// The files, each with the ending of its name.
    pub fn explicit(&self) -> Result<Vec<(String, String)>, Limit> {
        let props = self.queries.iter().filter_map(Query::comment).map(|line| line[3..].to_owned());
        let mut files = vec![
            (".tra".to_owned(), self.transitions()?),
            (".sta".to_owned(), self.states()?),
            (".lab".to_owned(), self.labelling()?),
            (".props".to_owned(), props.collect()),
        ];
        let rewarded = self.rewarded();
        for (number, &query) in (1..).zip(&rewarded) {
            // As PRISM itself does, number the files only if there are several.
            let number = if rewarded.len() > 1 { format!("{number}") } else { String::new() };
            files.push((format!("{number}.srew"), self.rewards(query)?));
        }
        Ok(files)
    }

    /// Puts the numbers of states and of entries in front of a list of entries.
    fn counted(&self, mut entries: String) -> String {
        entries.insert_str(0, &format!("{} {}\n", self.chain.len(), entries.lines().count()));
        entries
    }

    fn transitions(&self) -> Result<String, Limit> {
        let mut text = String::new();
        self.each_state(&mut text, |text, id| {
            for (next, chance) in self.chain.steps(id) {
                let _ = writeln!(text, "{id} {next} {}", chance.to_f64().value());
            }
        })?;
        Ok(self.counted(text))
    }

    fn states(&self) -> Result<String, Limit> {
        // The number comes first, because PRISM wants the states distinct and in ascending order.
        let mut text = format!("(id,{})\n", self.variables.join(","));
        let counts = self.queries.len()..self.queries.len() + self.variables.len();
        self.each_state(&mut text, |text, id| {
            let counts = counts.clone().map(|count| self.chain.values(count)[id as usize].1);
            let _ = writeln!(text, "{id}:({id},{})", counts.format(","));
        })?;
        Ok(text)
    }

    fn labelling(&self) -> Result<String, Limit> {
        const BUILT_IN: [&str; 2] = ["init", "deadlock"];
        let names = BUILT_IN.into_iter().chain(self.queries.iter().map(|query| &*query.name));
        let mut text =
            names.enumerate().map(|(at, name)| format!("{at}=\"{name}\"")).join(" ") + "\n";
        self.each_state(&mut text, |text, id| {
            let own = self.labels(id).map(|at| at + BUILT_IN.len());
            let labels = (id == 0).then_some(0).into_iter().chain(own).join(" ");
            if !labels.is_empty() {
                let _ = writeln!(text, "{id}: {labels}");
            }
        })?;
        Ok(text)
    }

    fn rewards(&self, query: usize) -> Result<String, Limit> {
        let mut text = String::new();
        self.each_state(&mut text, |text, id| match self.reward(query, id) {
            0 => {}
            reward => drop(writeln!(text, "{id} {reward}")),
        })?;
        let name = &self.queries[query].name;
        Ok(format!("# Reward structure \"{name}\"\n# State rewards\n{}", self.counted(text)))
    }
}
