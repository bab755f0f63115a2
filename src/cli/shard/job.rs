//! All that fixes the results of a sharded command. Each shard's file begins with it.

use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::cli::options::Questions;
use crate::error::{Error, Result};
use crate::ir::{Instance, Protocol, Source, Sweep};
use crate::lang;
use crate::simulate::Settings;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Job {
    /// Another release may draw other runs from the same seed.
    release: String,
    protocol: String,
    sources: Vec<Source>,
    only: Vec<String>,
    instances: Vec<(u64, Map<String, Value>)>,
    pub work: Work,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
pub enum Work {
    Check { reduce: bool },
    Exact { reduce: bool, fractions: bool },
    Simulate { settings: Settings, runs: Option<u64>, error_rate: f64 },
}

impl Work {
    pub fn command(self) -> &'static str {
        match self {
            Work::Check { .. } => "check",
            Work::Exact { .. } => "exact",
            Work::Simulate { .. } => "simulate",
        }
    }

    fn options(self) -> String {
        let flag = |given: bool, name: &str| given.then(|| name.to_owned());
        let options = match self {
            Work::Check { reduce } => vec![flag(!reduce, "--no-reduce")],
            Work::Exact { reduce, fractions } => {
                vec![flag(!reduce, "--no-reduce"), flag(fractions, "--fractions")]
            }
            Work::Simulate {
                settings: Settings { seed, max_steps, batching },
                runs,
                error_rate,
            } => vec![
                Some(format!("--seed {seed} --error-rate {error_rate}")),
                runs.map(|runs| format!("--runs {runs}")),
                max_steps.map(|steps| format!("--max-steps {steps}")),
                flag(
                    batching != Default::default(),
                    &format!("--batches {batching:?}").to_lowercase(),
                ),
            ],
        };
        [self.command().to_owned()].into_iter().chain(options.into_iter().flatten()).join(" ")
    }
}

impl Job {
    pub fn new(
        protocol: &Protocol,
        questions: &Questions,
        instances: &[Instance],
        work: Work,
    ) -> Job {
        Job {
            release: env!("CARGO_PKG_VERSION").to_owned(),
            protocol: protocol.name.clone(),
            sources: protocol.sources.clone(),
            only: questions.only.iter().cloned().sorted().dedup().collect(),
            instances: instances.iter().map(|at| (at.n, at.params_json())).collect(),
            work,
        }
    }

    /// How this job is not the `usual` one, if it is not. Where the files lay does not matter.
    pub fn difference(&self, usual: &Job) -> Option<String> {
        let texts = |job: &Job| job.sources.iter().map(|source| source.text.clone()).collect_vec();
        Some(match () {
            () if self.protocol != usual.protocol => {
                format!("is from another protocol: `{}`, not `{}`", self.protocol, usual.protocol)
            }
            () if texts(self) != texts(usual) => format!(
                "is from another protocol: the text of `{}`, or what was added to it, differs",
                self.protocol
            ),
            () if self.work != usual.work => {
                format!("is from `{}`, not `{}`", self.work.options(), usual.work.options())
            }
            () if self.instances != usual.instances => "has other sizes or parameters".to_owned(),
            () if self.only != usual.only => "has another --only".to_owned(),
            () if self.release != usual.release => {
                format!("is from fairsol {}, not {}", self.release, usual.release)
            }
            () => return None,
        })
    }

    /// The protocol and its instances, as the command had them.
    pub fn load(&self) -> Result<(Arc<Protocol>, Vec<Instance>)> {
        let mut protocol = lang::from_sources(&self.sources)?;
        Questions { only: self.only.clone(), ..Questions::default() }.narrow(&mut protocol)?;
        let protocol = Arc::new(protocol);
        let instance = |(n, params): &(u64, Map<String, Value>)| {
            let text = |value: &Value| value.as_str().map_or(value.to_string(), str::to_owned);
            let params = params.iter().map(|(name, value)| (name.clone(), text(value))).collect();
            let all = Sweep { sizes: vec![*n..=*n], params }.instances(&protocol)?;
            all.into_iter().exactly_one().map_err(|_| Error::new("the shards lack a parameter"))
        };
        let instances = self.instances.iter().map(instance).try_collect()?;
        Ok((protocol, instances))
    }
}
