//! Checking a trace: that each step is allowed, and that it shows what it says.

use std::fmt;

use super::{Applied, Contact, Reach, Shows, Trace, World};
use crate::ir::{Expr, Fault, Instance, Observable, Property, PropertyKind, View};

/// Why a trace is not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// The step at fault, counting from 1.
    pub step: Option<usize>,
    pub why: String,
}

/// An accepted trace.
#[derive(Clone, Debug)]
pub struct Replayed<'a> {
    /// The configuration that shows the point: the last one, or the wrong one of a loop.
    pub world: World<'a>,
    /// The number of steps that lead to it.
    pub after: usize,
    pub ending: Ending,
    /// A sentence on what it shows.
    pub why: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The trace says nothing of what follows.
    Open,
    Silent,
    /// `checked` is false if the class is too large for the replayer to confirm that it is terminal.
    Loop {
        checked: bool,
    },
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some(step) => write!(f, "step {step} is impossible: {}", self.why),
            None => f.write_str(&self.why),
        }
    }
}

impl From<String> for Rejection {
    fn from(why: String) -> Rejection {
        Rejection { step: None, why }
    }
}

impl From<crate::error::Error> for Rejection {
    fn from(error: crate::error::Error) -> Rejection {
        error.diagnostics[0].message.clone().into()
    }
}

fn require(fact: bool, otherwise: impl Into<String>) -> Result<(), Rejection> {
    if fact { Ok(()) } else { Err(otherwise.into().into()) }
}

/// Takes every step, and ignores what the trace claims. `each(steps taken, world, last step)` is
/// called at the start and after each step. Returns the last configuration.
pub fn replay_steps<'a>(
    instance: &'a Instance,
    trace: &Trace,
    mut each: impl FnMut(usize, &World<'a>, Option<&Applied>) -> Result<(), Rejection>,
) -> Result<World<'a>, Rejection> {
    let start = trace.start_in(instance)?;
    let start = start.ok_or("the trace does not begin in an initial configuration".to_owned())?;
    let mut world = World::new(instance, &start);
    each(0, &world, None)?;
    for (taken, step) in (1..).zip(&trace.steps) {
        let applied = world.apply(step).map_err(|why| Rejection { step: Some(taken), why })?;
        each(taken, &world, Some(&applied))?;
    }
    Ok(world)
}

/// For each step, the first of the rules that give its result.
pub fn rules_taken(instance: &Instance, trace: &Trace) -> Result<Vec<usize>, Rejection> {
    let mut rules = Vec::new();
    replay_steps(instance, trace, |_, _, applied| {
        rules.extend(applied.map(|applied| applied.outcome.rules[0]));
        Ok(())
    })?;
    Ok(rules)
}

/// Takes every step, and checks that the trace shows what it says.
pub fn replay<'a>(instance: &'a Instance, trace: &Trace) -> Result<Replayed<'a>, Rejection> {
    let named = |name: &str| {
        let found = instance.protocol.properties.iter().find(|property| property.name == name);
        found.ok_or_else(|| format!("the protocol has no property `{name}`"))
    };
    let finite = |check: &dyn Fn(&World<'a>) -> Result<String, Rejection>| {
        let world = replay_steps(instance, trace, |_, _, _| Ok(()))?;
        require(trace.loop_start.is_none(), "a trace of this kind has no loop")?;
        Ok(Replayed { why: check(&world)?, world, after: trace.steps.len(), ending: Ending::Open })
    };
    let reaches = |property: &Property, formula: &Expr, wanted: bool| {
        finite(&|world| {
            let (text, found) =
                (formula_text(instance, property), instance.holds(formula, property.span, world)?);
            require(found == wanted, format!("`{text}` is {found} at the end of the trace"))?;
            Ok(format!("`{text}` is {found} here."))
        })
    };
    match &trace.shows {
        Shows::Run => finite(&|world| {
            Ok(if world.silent() { "It is silent." } else { "It is not silent yet." }.to_owned())
        }),
        Shows::OutOfRange { interaction } => finite(&|world| out_of_range(world, interaction)),
        Shows::Witness { property } => match named(property)? {
            property @ Property { kind: PropertyKind::Possibly(p), .. } => {
                reaches(property, p, true)
            }
            _ => Err(format!("`{property}` is not a `possibly`, so it has no witness").into()),
        },
        Shows::Violation { property } => match named(property)? {
            property @ Property { kind: PropertyKind::Always(p), .. } => {
                reaches(property, p, false)
            }
            Property { kind: PropertyKind::Possibly(_), .. } => {
                Err(format!("`{property}` is a `possibly`, which no one trace can refute").into())
            }
            property @ Property { kind: PropertyKind::Decides, .. } => {
                two_answers(instance, property, trace)
            }
            property => LongRun::replay(instance, property, trace, false),
        },
    }
}

/// Checks that a node rejects in the end of the trace, and that one accepts in the end of its
/// rival, or with no rival in its own.
fn two_answers<'a>(
    instance: &'a Instance,
    property: &Property,
    trace: &Trace,
) -> Result<Replayed<'a>, Rejection> {
    let mut replayed = LongRun::replay(instance, property, trace, true)?;
    let rival = trace.rival.as_deref().unwrap_or(trace);
    require(rival.start == trace.start, "the two executions have different starts")?;
    let other = LongRun::replay(instance, property, rival, false)
        .map_err(|why| format!("in the other execution, {why}"))?;
    if other.ending == (Ending::Loop { checked: false }) {
        replayed.ending = other.ending;
    }
    if trace.rival.is_some() || other.after != replayed.after {
        let (_, end) = other.why.split_once(", and ").unwrap_or_default();
        replayed.why += &format!(" Yet the same start can also end where {end}");
    }
    Ok(replayed)
}

fn out_of_range(world: &World<'_>, contact: &Contact) -> Result<String, Rejection> {
    world.permits(contact)?;
    let (instance, [a, b]) = (world.instance, contact.nodes);
    match world.meeting(contact, |interaction| instance.outcomes(interaction)) {
        Err(Fault::Range { rule, why }) => {
            let span = instance.protocol.rules[rule].span;
            let (place, rule) = (instance.protocol.place(span), instance.protocol.excerpt(span));
            let rule = format!("`{rule}` ({}:{})", place.file, place.line);
            Ok(format!("Nodes {a} and {b} can now take the rule {rule}, and then {why}."))
        }
        _ => Err("the last interaction takes no field out of its range".to_owned().into()),
    }
}

/// The formula of a property as it was written.
fn formula_text(instance: &Instance, property: &Property) -> String {
    let body = instance.protocol.excerpt(property.span);
    let (keywords, lead) = match property.kind {
        PropertyKind::Stabilizes(_) => (&["stabilizes", "to"][..], "output is "),
        PropertyKind::EventuallyAlways(_) => (&["eventually", "always"][..], ""),
        PropertyKind::Always(_) => (&["always"][..], ""),
        PropertyKind::Possibly(_) => (&["possibly"][..], ""),
        PropertyKind::Computes(_) => (&["computes"][..], ""),
        PropertyKind::Eventually(_) => (&["eventually"][..], ""),
        PropertyKind::Terminates | PropertyKind::Decides => (&[][..], ""),
    };
    let rest =
        keywords.iter().fold(&*body, |rest, word| rest.strip_prefix(word).unwrap_or(rest).trim());
    format!("{lead}{rest}")
}

/// The check of a counterexample that ends in a terminal class.
struct LongRun<'a, 'p> {
    instance: &'a Instance,
    property: &'p Property,
    text: String,
    /// Whether all should accept. For `computes`, it is the value of the formula at the start.
    expected: bool,
}

impl<'a> LongRun<'a, '_> {
    fn replay(
        instance: &'a Instance,
        property: &Property,
        trace: &Trace,
        expected: bool,
    ) -> Result<Replayed<'a>, Rejection> {
        let entry = trace.loop_start.unwrap_or(trace.steps.len());
        require(trace.loop_start.is_none_or(|at| at < trace.steps.len()), "the loop is empty")?;
        let text = formula_text(instance, property);
        let mut check = LongRun { instance, property, text, expected };
        let (mut entered, mut wrong) = (None, None);
        let last = replay_steps(instance, trace, |taken, world, step| {
            match &property.kind {
                PropertyKind::Computes(p) if taken == 0 => {
                    check.expected = check.holds(p, world)?
                }
                PropertyKind::Eventually(p) if check.holds(p, world)? => {
                    return Err(format!("`{}` is true after {taken} steps", check.text).into());
                }
                _ => {}
            }
            if taken == entry {
                entered = Some(world.clone());
            }
            if taken >= entry && wrong.is_none() {
                let changed = taken > entry && step.is_some_and(|step| step.changes_output);
                wrong = check
                    .fault(world, changed.then_some(taken))?
                    .map(|why| (world.clone(), taken, why));
            }
            Ok(())
        })?;
        let ending = match (trace.loop_start, entered) {
            (Some(_), Some(entered)) => check.closes(&entered, &last)?,
            _ => require(last.silent(), "the trace ends neither silent nor in a loop")
                .map(|()| Ending::Silent)?,
        };
        let (world, after, why) = wrong.ok_or_else(|| {
            format!("nothing at the end of the trace violates `{}`", property.name)
        })?;
        let lead = match ending {
            Ending::Silent => "Nothing more can happen",
            _ => "A fair execution that enters the loop comes back here for ever",
        };
        Ok(Replayed { world, after, ending, why: format!("{lead}, and {why}.") })
    }

    fn holds(&self, formula: &Expr, world: &World<'_>) -> crate::error::Result<bool> {
        self.instance.holds(formula, self.property.span, world)
    }

    /// What is wrong with a configuration of a terminal class, if anything is.
    fn fault(
        &self,
        world: &World<'_>,
        changed_by: Option<usize>,
    ) -> Result<Option<String>, Rejection> {
        let number = |what| self.instance.number(&Expr::Observe(what), self.property.span, world);
        let text = &self.text;
        Ok(match (&self.property.kind, changed_by) {
            (PropertyKind::Stabilizes(_), Some(step)) => {
                Some(format!("step {step} changes the output"))
            }
            (PropertyKind::Stabilizes(Some(p)) | PropertyKind::EventuallyAlways(p), _) => {
                (!self.holds(p, world)?).then(|| format!("`{text}` is false"))
            }
            (PropertyKind::Eventually(_), _) => Some(format!("`{text}` is never true")),
            (PropertyKind::Terminates, _) if !world.silent() => {
                Some("it never falls silent".into())
            }
            (PropertyKind::Terminates, _) => {
                (number(Observable::Halted)? == 0).then(|| "no node has halted".into())
            }
            (kind @ (PropertyKind::Computes(_) | PropertyKind::Decides), _) => {
                let accept = Box::new(self.instance.protocol.accept.clone());
                let (accepting, n) = (number(Observable::Count(accept))? as u64, self.instance.n);
                (accepting != if self.expected { n } else { 0 }).then(|| {
                    let start = format!(", though `{text}` was {} at the start", self.expected);
                    let start = if *kind == PropertyKind::Decides { "" } else { &start };
                    format!("{accepting} of the {n} nodes accept{start}")
                })
            }
            _ => None,
        })
    }

    fn closes(&self, entered: &World<'a>, last: &World<'a>) -> Result<Ending, Rejection> {
        require(last.is_like(entered), "the loop does not come back to where it began")?;
        let Some(class) = Reach::search(entered, Reach::MOST_WORK) else {
            return Ok(Ending::Loop { checked: false });
        };
        require(class.is_terminal_class(), "a fair execution can leave the loop for good")?;
        if let PropertyKind::Eventually(formula) = &self.property.kind {
            for world in class.worlds() {
                let why =
                    format!("a fair execution that enters the loop makes `{}` true", self.text);
                require(!self.holds(formula, world)?, why)?;
            }
        }
        Ok(Ending::Loop { checked: true })
    }
}
