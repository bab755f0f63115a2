//! What one run comes to. Shards store it, so its serialised form is part of their format.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    #[serde(skip)]
    pub run: u64,
    pub end: End,
    /// One for each gauge.
    pub readings: Vec<Reading>,
    /// The properties that the run refutes or witnesses, each with the effective steps that it
    /// takes to do so. `in_range` comes after the protocol's own.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shows: Vec<(usize, u64)>,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum End {
    Silent,
    /// It is in a terminal class that is not silent.
    Circling,
    /// Every measure was read, and the properties were followed as far as they are going to be.
    Answered,
    MaxSteps,
    /// It ran out of patience.
    GivenUp,
    OutOfRange,
    /// A time-out or Ctrl-C.
    Stopped,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Reading {
    /// The steps or the value where the formula was first true; 1 for a probability.
    Reached(f64),
    /// The formula can no longer become true.
    Never,
    /// The run ended first, with so many steps counted.
    Undecided(f64),
}
