//! `fairsol prove`.

use std::path::PathBuf;
use std::time::Duration;

use super::Exit;
use super::options::{Input, parse_count, parse_duration, parse_sizes};
use crate::error::Result;

#[derive(clap::Args, Debug)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Give up on a query to Z3 after this long: 30 (seconds), 500ms, 5m
    #[arg(long, value_name = "TIME", value_parser = parse_duration, default_value = "20")]
    timeout: Duration,
    /// Where a proof fails, look for a counterexample at these sizes [default: the 12 smallest, then the file's]
    #[arg(short = 'n', value_name = "SIZES", value_delimiter = ',', value_parser = parse_sizes)]
    sizes: Vec<std::ops::RangeInclusive<u64>>,
    /// Give up that search at a size beyond this many configurations
    #[arg(long, value_name = "COUNT", value_parser = parse_count, default_value = "20000")]
    max_configurations: u64,
    /// Write the obligations to FILE.smt2, and an account of the proofs to FILE.md
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Save the smallest counterexample, or else a run that fuses or turns, for `replay`
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[cfg(not(feature = "prove"))]
pub fn run(_: &Args) -> Result<Exit> {
    let missing =
        crate::error::Diagnostic::new("this fairsol was built without Z3, so it cannot prove");
    let help = "install Z3's library (on Debian: apt-get install libz3-dev), and build again \
        without --no-default-features; `scripts/cargo build --release` does both";
    Err(missing.help(help).into())
}

#[cfg(feature = "prove")]
pub fn run(args: &Args) -> Result<Exit> {
    use super::terminal;
    use crate::ir::{Property, Sweep};
    use crate::prove::{self, Verdict};
    use crate::report::prove as report;

    let (protocol, questions) = (args.input.load()?, &args.input.questions);
    let properties = protocol.properties.iter().map(|property| &*property.name);
    let instead = "`exact` and `simulate` work on measures and their bounds";
    questions.expect_among("prove", properties.chain([Property::IN_RANGE]), instead)?;
    let certificate =
        args.certificate.as_ref().map(|stem| ["smt2", "md"].map(|e| stem.with_added_extension(e)));
    let files = certificate.iter().flatten().chain(&args.trace);
    if let Some(trace) =
        args.trace.as_ref().filter(|t| certificate.iter().flatten().any(|c| c == *t))
    {
        return Err(crate::Error::new(format!(
            "--trace and --certificate both name {}",
            trace.display()
        )));
    }
    files.into_iter().try_for_each(|path| terminal::expect_writable(path, &protocol))?;
    if !protocol.claims.is_empty() {
        let names: Vec<&str> = protocol.claims.iter().map(|claim| &*claim.name).collect();
        terminal::note(&format!("`prove` leaves {} to `exact` and `simulate`", names.join(", ")));
    }

    let sweep = Sweep { sizes: args.sizes.clone(), params: questions.params.clone() };
    let mut budget = terminal::budget();
    budget.max_configurations = Some(args.max_configurations);
    let proofs = prove::prove(&protocol, &sweep, args.timeout, &budget)?;
    match args.json {
        true => terminal::print_json(&report::json(&proofs))?,
        false => terminal::print(&report::summary(&proofs)?)?,
    }
    if let Some([obligations, account]) = &certificate {
        terminal::write_file(obligations, &report::obligations(&proofs))?;
        terminal::write_file(account, &report::account(&proofs))?;
    }
    if let Some(path) = &args.trace {
        super::check::write_trace(path, report::headline(&proofs))?;
    }
    let any = |test: fn(&Verdict) -> bool| proofs.findings.iter().any(|found| test(&found.verdict));
    Ok(Exit::of(any(Verdict::is_violated), any(|verdict| !verdict.is_proved())))
}
