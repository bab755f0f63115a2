//! The options that the commands share, and loading a protocol as they ask.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use itertools::Itertools;

use super::terminal;
use crate::budget::Budget;
use crate::error::{Diagnostic, Error, Result};
use crate::ir::{Instance, Property, Protocol, Sweep};
use crate::lang::Addition;

/// A protocol, and what to ask about it.
#[derive(Args, Clone, Debug)]
pub struct Input {
    /// The protocol: a .fsol, NETCS .prop or Peregrine .pp file, or the name of a bundled spec
    pub file: PathBuf,
    #[command(flatten)]
    pub questions: Questions,
}

#[derive(Args, Clone, Debug, Default)]
pub struct Questions {
    /// Set a parameter to one value or several: k=4, k=2..5, k=3,5
    #[arg(short, long = "param", value_name = "NAME=VALUE", value_parser = parse_param)]
    pub params: Vec<(String, String)>,
    /// Look only at this property or measure
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Add a property to the file's own
    #[arg(long, value_name = "NAME: BODY")]
    pub property: Vec<String>,
    /// Add a measure to the file's own
    #[arg(long, value_name = "NAME: BODY")]
    pub measure: Vec<String>,
}

#[derive(Args, Clone, Debug, Default)]
pub struct Sizes {
    /// The population sizes: 9, 2..9 (inclusive) or 4,9,16 [default: the file's `sizes`]
    #[arg(short = 'n', value_name = "SIZES", value_delimiter = ',', value_parser = parse_sizes)]
    pub sizes: Vec<RangeInclusive<u64>>,
}

/// Where an exploration gives up. Each limit holds for each size on its own.
#[derive(Args, Clone, Debug, Default)]
pub struct Limits {
    /// Give up on a size beyond this many configurations
    #[arg(long, value_name = "COUNT", value_parser = parse_count)]
    pub max_configurations: Option<u64>,
    /// Give up on a size beyond this much memory: 500M, 8G [default: 80% of what is available]
    #[arg(long, value_name = "BYTES", value_parser = parse_bytes)]
    pub max_memory: Option<u64>,
    /// Give up on a size after this long: 30 (seconds), 500ms, 5m, 2h
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    pub timeout: Option<Duration>,
}

impl Input {
    pub fn load(&self) -> Result<Arc<Protocol>> {
        self.questions.load(&self.file)
    }

    pub fn instances(&self, protocol: &Arc<Protocol>, sizes: &Sizes) -> Result<Vec<Instance>> {
        self.questions.instances(protocol, sizes)
    }
}

impl Questions {
    /// Reads a protocol, adds what the options add, and drops what `--only` leaves out.
    pub fn load(&self, file: &std::path::Path) -> Result<Arc<Protocol>> {
        let params = self.params.iter().map(|(name, _)| name.as_str()).collect_vec();
        let mut protocol = super::files::load(file, &self.additions(), &params)?;
        self.narrow(&mut protocol)?;
        Ok(Arc::new(protocol))
    }

    pub fn additions(&self) -> Vec<Addition> {
        let properties = self.property.iter().cloned().map(Addition::Property);
        properties.chain(self.measure.iter().cloned().map(Addition::Measure)).collect()
    }

    pub fn narrow(&self, protocol: &mut Protocol) -> Result<()> {
        let known = (protocol.properties.iter().map(|property| &*property.name))
            .chain(protocol.claims.iter().map(|claim| &*claim.name))
            .chain(protocol.measures.iter().map(|measure| &*measure.name))
            .chain(protocol.has_fields().then_some(Property::IN_RANGE))
            .collect_vec();
        if let Some(name) = self.only.iter().find(|name| !known.contains(&name.as_str())) {
            let message = format!("`{}` has no property or measure `{name}`", protocol.name);
            let listed = if known.is_empty() { "none".to_owned() } else { known.join(", ") };
            let unknown = Diagnostic::new(message).help(format!("it has {listed}"));
            return Err(unknown.suggest(name, known).into());
        }
        if !self.only.is_empty() {
            protocol.properties.retain(|property| self.only.contains(&property.name));
            protocol.claims.retain(|claim| self.only.contains(&claim.name));
            protocol.measures.retain(|measure| self.only.contains(&measure.name));
        }
        Ok(())
    }

    pub fn sweep(&self, sizes: &Sizes) -> Sweep {
        Sweep { sizes: sizes.sizes.clone(), params: self.params.clone() }
    }

    /// The instances to run: at least one, each allowed by `assume` and with a sound `init`.
    pub fn instances(&self, protocol: &Arc<Protocol>, sizes: &Sizes) -> Result<Vec<Instance>> {
        let (mut allowed, mut skipped) = (Vec::new(), Vec::new());
        for instance in self.sweep(sizes).instances(protocol)? {
            match instance.excluded_by()? {
                Some(span) => skipped.push((instance, span)),
                None => {
                    drop(instance.starts()?);
                    allowed.push(instance);
                }
            }
        }
        if let Some((first, span)) = skipped.first() {
            if allowed.is_empty() {
                return Err(first.error(*span, "`assume` rules out everything that was asked for"));
            }
            let more = match skipped.len() - 1 {
                0 => String::new(),
                more => format!(" and {more} more"),
            };
            terminal::note(&format!("skipping {}{more}, which `assume` rules out", first.label()));
        }
        Ok(allowed)
    }

    /// Refuses an `--only`, and notes a `--property` or `--measure`, that names something which
    /// `command` does not work on. `handled` names what it does work on.
    pub fn expect_among<'a>(
        &self,
        command: &str,
        handled: impl IntoIterator<Item = &'a str>,
        instead: &str,
    ) -> Result<()> {
        let handled = handled.into_iter().collect_vec();
        if let Some(name) = self.only.iter().find(|name| !handled.contains(&name.as_str())) {
            return Err(Error::new(format!("`{command}` does not work on `{name}`: {instead}")));
        }
        for added in self.property.iter().chain(&self.measure) {
            let name = added.split(':').next().unwrap_or(added).trim();
            if !self.only.is_empty() && !self.only.iter().any(|only| only == name) {
                terminal::note(&format!("`--only` leaves out `{name}`"));
            } else if !handled.contains(&name) {
                terminal::note(&format!("`{command}` does not work on `{name}`: {instead}"));
            }
        }
        Ok(())
    }
}

impl Limits {
    /// The budget for one instance, starting now.
    pub fn budget(&self) -> Budget {
        let mut budget = terminal::budget().ending_in(self.timeout);
        budget.max_configurations = self.max_configurations;
        budget.max_memory = self.max_memory.or(budget.max_memory);
        budget
    }
}

pub fn parse_param(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write it as NAME=VALUE, such as k=4")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

/// A whole number, as `1000000`, `1_000_000`, `1e6` or `10^6`.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let digits = text.trim().replace('_', "");
    let power = |base: u64, exponent: &str| base.checked_pow(exponent.parse().ok()?);
    let count = || match (digits.split_once(['e', 'E']), digits.split_once('^')) {
        (Some((factor, exponent)), _) => power(10, exponent)?.checked_mul(factor.parse().ok()?),
        (_, Some((base, exponent))) => power(base.parse().ok()?, exponent),
        _ => digits.parse().ok(),
    };
    count().ok_or_else(|| format!("`{text}` is not a whole number from 0 to {}", u64::MAX))
}

pub fn parse_sizes(text: &str) -> Result<RangeInclusive<u64>, String> {
    if let Some((first, last)) = text.split_once(['-', ':', '–'])
        && parse_count(first).and(parse_count(last)).is_ok()
    {
        return Err(format!("a range is written {first}..{last}"));
    }
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (parse_count(first)?, parse_count(last.strip_prefix('=').unwrap_or(last))?) {
        (0, _) => Err("a population has at least one node".to_owned()),
        (first, last) if first > last => Err(format!("the range {first}..{last} is empty")),
        (first, last) => Ok(first..=last),
    }
}

/// Splits `1.5G` into its number and its unit in lower case.
fn quantity(text: &str) -> Option<(f64, String)> {
    let number = text.trim().trim_end_matches(char::is_alphabetic);
    let unit = text.trim()[number.len()..].to_lowercase();
    number.trim().parse().ok().filter(|number: &f64| *number >= 0.0).zip(Some(unit))
}

fn parse_bytes(text: &str) -> Result<u64, String> {
    let bytes = quantity(text).and_then(|(number, unit)| {
        let unit = unit.strip_suffix("ib").or(unit.strip_suffix('b')).unwrap_or(&unit);
        let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == unit)?;
        Some((number * 1024f64.powi(power as i32)) as u64)
    });
    bytes.ok_or_else(|| "write a number of bytes, such as 500M or 8G".to_owned())
}

pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let duration = quantity(text).and_then(|(number, unit)| {
        let seconds = match unit.as_str() {
            "ms" => 0.001,
            "" | "s" => 1.0,
            "m" | "min" => 60.0,
            "h" => 3600.0,
            _ => return None,
        };
        Duration::try_from_secs_f64(number * seconds).ok()
    });
    duration.ok_or_else(|| "write a time, such as 30 (seconds), 500ms, 5m or 2h".to_owned())
}
