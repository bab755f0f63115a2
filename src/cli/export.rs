//! `fairsol export`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;
use itertools::Itertools;

use super::options::{Limits, Questions, Sizes};
use super::{Exit, replay, terminal};
use crate::error::{Diagnostic, Error, Result};
use crate::explore::Stop;
use crate::formats;
use crate::ir::{Instance, Protocol};
use crate::report::export::{self, Labelled, Queries};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The protocol; for `itf`, a file saved with --trace
    file: PathBuf,
    /// The format to write [default: the one that the name after -o implies]
    #[arg(long, value_name = "FORMAT", required_unless_present = "output")]
    to: Option<Format>,
    /// Write this file instead of standard output; for `explicit`, the stem of several
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// With `drn`, write each probability as an exact fraction
    #[arg(long)]
    fractions: bool,
    #[command(flatten)]
    sizes: Sizes,
    #[command(flatten)]
    questions: Questions,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// The Markov chain at one n, for Storm (.drn)
    Drn,
    /// The same as PRISM's explicit files (.tra, .sta, .lab, .srew)
    Explicit,
    /// A population protocol at one n as a PRISM model (.prism, .pm)
    Prism,
    /// A trace in the Informal Trace Format (.itf.json)
    Itf,
    /// The protocol's intermediate representation (.json)
    Json,
    /// A NETCS or Peregrine file in fairsol's language (.fsol)
    Fsol,
}

const ENDINGS: [(&str, Format); 7] = [
    (".drn", Format::Drn),
    (".tra", Format::Explicit),
    (".prism", Format::Prism),
    (".pm", Format::Prism),
    (".itf.json", Format::Itf),
    (".json", Format::Json),
    (".fsol", Format::Fsol),
];

/// Texts, each with what to add to the name of the output.
type Files = Vec<(String, String)>;

fn single(text: String) -> Files {
    vec![(String::new(), text)]
}

pub fn run(args: &Args) -> Result<Exit> {
    let format = args.format()?;
    args.refuse_idle_options(format)?;
    let trace = (format == Format::Itf).then(|| replay::load(&args.file)).transpose()?;
    let protocol = match &trace {
        Some((_, instance)) => instance.protocol.clone(),
        None => args.questions.load(&args.file)?,
    };
    let stem = args.output.as_ref().map(|path| match format {
        Format::Explicit if path.extension().is_some_and(|e| e == "tra") => path.with_extension(""),
        _ => path.clone(),
    });
    let first = if format == Format::Explicit { ".tra" } else { "" };
    stem.iter().try_for_each(|stem| args.expect_writable(&ending_in(stem, first), &protocol))?;

    let files = match (format, &trace) {
        (_, Some((trace, instance))) => {
            if trace.rival.is_some() {
                terminal::note("ITF holds one execution, so the rival one is left out");
            }
            single(export::itf(instance, trace)?)
        }
        (Format::Json, _) => single(format!("{}\n", export::ir(&protocol))),
        (Format::Fsol, _) => single(args.translation(&protocol)?),
        _ => {
            let instance = args.instance(&protocol)?;
            match args.markovian(format, &instance)? {
                Ok(files) => files,
                Err(stop) => return Ok(gave_up(&instance, &stop)),
            }
        }
    };
    let Some(stem) = stem else { return terminal::print(&files[0].1).map(|()| Exit::Passed) };
    let paths = files.iter().map(|(ending, _)| ending_in(&stem, ending)).collect_vec();
    paths.iter().try_for_each(|path| args.expect_writable(path, &protocol))?;
    for (path, (_, text)) in paths.iter().zip(&files) {
        terminal::write_file(path, text)?;
    }
    terminal::note(&format!("wrote {}", paths.iter().map(|path| path.display()).join(", ")));
    Ok(Exit::Passed)
}

fn ending_in(stem: &Path, ending: &str) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

fn gave_up(instance: &Instance, stop: &Stop) -> Exit {
    let (at, why) = (instance.label(), crate::report::check::stop_reason(stop));
    terminal::complain(&format!("Stopped at {at}: {why}. Nothing was written."));
    Exit::of(matches!(stop, Stop::OutOfRange { .. }), true)
}

fn note_all<T: std::fmt::Display>(what: &str, names: impl IntoIterator<Item = T>) {
    let names = names.into_iter().join(", ");
    if !names.is_empty() {
        terminal::note(&format!("{what}: {names}"));
    }
}

impl Args {
    fn format(&self) -> Result<Format> {
        let name = self.output.as_ref().map_or(String::new(), |path| path.display().to_string());
        let implied = ENDINGS.iter().find(|(ending, _)| name.to_lowercase().ends_with(ending));
        self.to.or(implied.map(|(_, format)| *format)).ok_or_else(|| {
            let endings = ENDINGS.map(|(ending, _)| ending).join(", ");
            let unknown = Diagnostic::new(format!("the name {name} implies no format"));
            unknown
                .help(format!("give one with `--to`, or end the name in one of {endings}"))
                .into()
        })
    }

    fn refuse_idle_options(&self, format: Format) -> Result<()> {
        let Args { questions, limits, .. } = self;
        let at_one_size = matches!(format, Format::Drn | Format::Explicit | Format::Prism);
        let options = [
            ("-n", !self.sizes.sizes.is_empty(), at_one_size),
            ("-p", !questions.params.is_empty(), at_one_size),
            ("--max-configurations", limits.max_configurations.is_some(), at_one_size),
            ("--max-memory", limits.max_memory.is_some(), at_one_size),
            ("--timeout", limits.timeout.is_some(), at_one_size),
            ("--fractions", self.fractions, format == Format::Drn),
            ("--only", !questions.only.is_empty(), at_one_size || format == Format::Json),
            ("--property", !questions.property.is_empty(), format != Format::Itf),
            ("--measure", !questions.measure.is_empty(), format != Format::Itf),
        ];
        let name = format.to_possible_value().expect("no format is hidden");
        match options.iter().find(|(_, given, used)| *given && !used) {
            Some((flag, ..)) => {
                Err(Error::new(format!("`--to {}` has no use for `{flag}`", name.get_name())))
            }
            None if format == Format::Explicit && self.output.is_none() => {
                Err(Error::new("`--to explicit` writes several files: give their stem with `-o`"))
            }
            None => Ok(()),
        }
    }

    fn expect_writable(&self, path: &Path, protocol: &Protocol) -> Result<()> {
        if path
            .canonicalize()
            .is_ok_and(|path| self.file.canonicalize().is_ok_and(|own| own == path))
        {
            return Err(Error::new(format!("cannot write {}: it is the input", path.display())));
        }
        // A translation is among the sources of a foreign file, and may be written again.
        let mut read = protocol.clone();
        read.sources.drain(..usize::from(formats::is_foreign(&self.file)));
        terminal::expect_writable(path, &read)
    }

    fn translation(&self, protocol: &Protocol) -> Result<String> {
        if !formats::is_foreign(&self.file) {
            let native =
                Diagnostic::new(format!("{} is no NETCS or Peregrine file", self.file.display()));
            return Err(native
                .help("`table --flat` writes a protocol in the core language")
                .into());
        }
        let properties = self.questions.property.iter().map(|line| format!("property {line}\n"));
        let measures = self.questions.measure.iter().map(|line| format!("measure {line}\n"));
        Ok(protocol.sources[0].text.clone() + &properties.chain(measures).join(""))
    }

    fn instance(&self, protocol: &Arc<Protocol>) -> Result<Instance> {
        let instances = self.questions.instances(protocol, &self.sizes)?;
        let several = Diagnostic::new(format!(
            "`export` takes one instance, but there are {}",
            instances.len()
        ));
        instances
            .into_iter()
            .exactly_one()
            .map_err(|_| several.help("choose one with `-n` and `-p`").into())
    }

    /// The files of one of the formats for probabilistic model checkers.
    fn markovian(&self, format: Format, instance: &Instance) -> Result<Result<Files, Stop>> {
        let (queries, budget) = (Queries::of(&instance.protocol), self.limits.budget());
        note_all("no query stands for these properties", &queries.left_out);
        if format == Format::Prism {
            return Ok(export::prism(instance, &queries, &budget)?.map(|(text, left_out)| {
                note_all("left out, as PRISM's language cannot express their formulas", left_out);
                single(text)
            }));
        }
        let written =
            match Labelled::build(instance, &queries, format == Format::Explicit, &budget)? {
                Err(unfinished) => return Ok(Err(unfinished.stop)),
                Ok(chain) if format == Format::Explicit => chain.explicit(),
                Ok(chain) => {
                    note_all(
                        "left out, as no configuration has their labels",
                        chain.empty_labels(),
                    );
                    chain.drn(self.fractions).map(single)
                }
            };
        Ok(written.map_err(Stop::Limit))
    }
}
