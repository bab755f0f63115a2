//! `fairsol replay`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use serde_json::json;

use super::options::Questions;
use super::pictures::{Pictures, not_written};
use super::{Exit, files, terminal};
use crate::error::{Diagnostic, Error, Result};
use crate::ir::{Instance, Property, Protocol, Sweep};
use crate::lang::{self, Addition};
use crate::report::check::{Steps, draw, line_of, trace_text};
use crate::report::picture::Story;
use crate::report::{JSON_FORMAT, text::counted};
use crate::trace::{self, Ending, Rejection, Shows, Trace};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// A file saved with --trace
    trace: PathBuf,
    /// Run the trace against this protocol instead of the one saved with it, and say where they part
    #[arg(long, value_name = "FILE")]
    against: Option<PathBuf>,
    #[command(flatten)]
    questions: Questions,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pictures: Pictures,
}

/// Reads a saved trace, with the instance that it was made from. The replayer has accepted it.
pub fn load(path: &Path) -> Result<(Trace, Instance)> {
    let name = path.display().to_string();
    let trace = Trace::from_file(&name, &lang::read_text(path)?)?;
    if trace.sources.is_empty() {
        return Err(Error::new(format!("{name} does not hold its protocol; save it with --trace")));
    }
    let instance = instance_for(&trace, lang::from_sources(&trace.sources)?, &[])?;
    match trace::replay(&instance, &trace) {
        Ok(_) => Ok((trace, instance)),
        Err(why) => Err(Error::new(format!("{name} is not a valid trace: {why}"))),
    }
}

/// The protocol at the trace's size. A parameter that is not `given` has its value in the trace.
fn instance_for(trace: &Trace, protocol: Protocol, given: &[(String, String)]) -> Result<Instance> {
    let text = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), str::to_owned);
    let inherited = (protocol.params.iter())
        .filter(|param| given.iter().all(|(name, _)| *name != param.name))
        .filter_map(|param| Some((param.name.clone(), text(trace.params.get(&param.name)?))));
    let params = given.iter().cloned().chain(inherited).collect();
    let sweep = Sweep { sizes: vec![trace.n..=trace.n], params };
    sweep.instances(&Arc::new(protocol))?.into_iter().exactly_one().map_err(|_| {
        let message = Diagnostic::new("a trace needs one value for each parameter");
        message.help("with --against, choose one with `-p`").into()
    })
}

/// Holds the shared options to what the trace is about, since a replay decides nothing else.
fn expect_about(trace: &Trace, questions: &Questions) -> Result<()> {
    let about = match &trace.shows {
        Shows::Violation { property } | Shows::Witness { property } => Some(&**property),
        Shows::OutOfRange { .. } => Some(Property::IN_RANGE),
        Shows::Run => None,
    };
    let instead = match about {
        Some(name) => format!("the trace is about `{name}`"),
        None => "the trace is a run, and claims nothing".to_owned(),
    };
    questions.expect_among("replay", about, &instead)
}

/// Refuses options that do not fit the protocol in the trace, or that would change it.
fn expect_unchanged(trace: &Trace, saved: &Instance, questions: &Questions) -> Result<()> {
    let added = questions.additions().iter().map(Addition::source).collect_vec();
    let sources = trace.sources.iter().cloned().chain(added);
    let sources = sources.unique_by(|source| (source.name.clone(), source.text.clone()));
    let asked =
        instance_for(trace, lang::from_sources(&sources.collect_vec())?, &questions.params)?;
    if asked.params_json() != saved.params_json() {
        let other = Diagnostic::new(format!("the trace was made at {}", saved.label()));
        return Err(other.help("to try it with other parameters, add `--against FILE`").into());
    }
    Ok(())
}

/// The instance of another protocol on which to try the trace.
fn other_instance(trace: &Trace, file: &Path, questions: &Questions) -> Result<Instance> {
    let (given, mut additions) = (&questions.params, questions.additions());
    let params = trace.params.keys().chain(given.iter().map(|(name, _)| name));
    let params = params.map(String::as_str).collect_vec();
    let mut protocol = files::load(file, &additions, &params)?;
    // The trace may be about a property that `--property` added, and that no file has.
    if let Shows::Violation { property: name } | Shows::Witness { property: name } = &trace.shows
        && protocol.properties.iter().all(|property| property.name != *name)
        && let Some(added) = trace.sources.iter().find(|source| {
            let defined = source.text.split(':').next().map(str::trim);
            source.name == lang::PROPERTY_OPTION && defined == Some(name)
        })
    {
        additions.push(Addition::Property(added.text.clone()));
        protocol = files::load(file, &additions, &params)?;
    }
    let instance = instance_for(trace, protocol, given)?;
    match instance.excluded_by()? {
        Some(span) => Err(instance.error(span, "`assume` rules out the instance of the trace")),
        None => Ok(instance),
    }
}

pub fn run(args: &Args) -> Result<Exit> {
    let (trace, saved) = load(&args.trace)?;
    let instance = match &args.against {
        Some(file) => other_instance(&trace, file, &args.questions)?,
        None => expect_unchanged(&trace, &saved, &args.questions).map(|()| saved.clone())?,
    };
    expect_about(&trace, &args.questions)?;
    args.pictures.expect_writable(&instance.protocol, [&*args.trace])?;
    let mut report = json!({
        "format": JSON_FORMAT,
        "protocol": instance.protocol.name,
        "n": instance.n,
        "params": instance.params_json(),
        "shows": trace.shows,
        "steps": trace.steps.len(),
    });
    let replayed = trace::replay(&instance, &trace);
    report["valid"] = json!(replayed.is_ok());
    report["why"] = json!(replayed.as_ref().map_or_else(Rejection::to_string, |r| r.why.clone()));
    let exit = match &replayed {
        Ok(replayed) => {
            let unconfirmed = replayed.ending == Ending::Loop { checked: false };
            report["loop_unconfirmed"] = json!(unconfirmed);
            let refutes = matches!(trace.shows, Shows::Violation { .. } | Shows::OutOfRange { .. });
            // The saved protocol was explored when the trace was made; another one was not.
            let unsure = unconfirmed && args.against.is_some();
            Exit::of(refutes && !unsure, unsure)
        }
        Err(rejection) => {
            report["parts_at_step"] = json!(rejection.step);
            // One counterexample that is gone does not make the property hold.
            Exit::Undecided
        }
    };
    if args.json {
        terminal::print_json(&report)?;
    }
    match replayed {
        Ok(_) => {
            if !args.json {
                terminal::print(&trace_text(&instance, &trace, Steps::All)?)?;
            }
            if args.pictures.wanted() {
                args.pictures.write(&Story::of(&instance, &trace)?)?;
            }
        }
        Err(rejection) => report_parting(args, [&saved, &instance], &trace, &rejection)?,
    }
    Ok(exit)
}

/// Says where a trace and another protocol part, and draws what they share.
fn report_parting(
    args: &Args,
    [saved, other]: [&Instance; 2],
    trace: &Trace,
    rejection: &Rejection,
) -> Result<()> {
    let shared = rejection.step.map_or(trace.steps.len(), |step| step - 1);
    let steps = trace.steps[..shared].to_vec();
    let common = Trace { steps, shows: Shows::Run, loop_start: None, rival: None, ..trace.clone() };
    let (name, why) = (&other.protocol.name, &rejection.why);
    let print = |text: String| if args.json { Ok(()) } else { terminal::print(&text) };
    let Ok(world) = trace::replay_steps(other, &common, |_, _, _| Ok(())) else {
        print(format!("The trace and {name} part at the start: {why}.\n"))?;
        args.pictures.files().for_each(|path| not_written(path, "they share nothing"));
        return Ok(());
    };
    let (title, moral) = match rejection.step {
        Some(step) => (
            format!("The trace and {name} part at step {step}"),
            format!("{why}. The trace took the rule {}", rule_of(saved, trace, step)),
        ),
        None => (
            format!("{name} allows every step of the trace, but its claim no longer stands"),
            why.clone(),
        ),
    };
    let after = counted(shared as u64, "step");
    print(format!("{title}: {moral}.\n\nAfter {after}:\n{}", draw(&world)))?;
    if args.pictures.wanted() {
        let mut story = Story::of(other, &common)?;
        (story.title, story.moral) = (format!("{title}."), format!("Here {moral}."));
        args.pictures.write(&story)?;
    }
    Ok(())
}

/// The rule that a step of a valid trace takes, with its place.
fn rule_of(instance: &Instance, trace: &Trace, step: usize) -> String {
    let taken = trace::rules_taken(instance, trace).expect("it was replayed when it was loaded");
    let (protocol, rule) = (&instance.protocol, taken[step - 1]);
    let span = protocol.rules[rule].span;
    format!("`{}` ({} of the old table)", protocol.excerpt(span), line_of(protocol, span))
}
