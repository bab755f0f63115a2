//! Limits on a long computation, and the gauge through which it shows its progress.
//!
//! Back ends poll a [`Budget`] and write to it. They never print, and never look at a terminal.

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Clones share the gauge and the interrupt.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub max_configurations: Option<u64>,
    /// In bytes.
    pub max_memory: Option<u64>,
    pub deadline: Option<Instant>,
    /// Set while tidying up after an interrupt.
    ignores_interrupt: bool,
    shared: Arc<Shared>,
}

#[derive(Debug, Default)]
struct Shared {
    interrupted: AtomicBool,
    obsolete: AtomicBool,
    done: AtomicU64,
    phase: Mutex<Phase>,
}

/// What a back end is doing.
#[derive(Clone, Debug, Default)]
pub struct Phase {
    /// Such as "n = 9: exploring". Empty between phases.
    pub name: String,
    /// What is counted, such as "configurations".
    pub unit: &'static str,
    pub total: Option<u64>,
}

/// Why a computation ended before it was finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Limit {
    /// Too many configurations.
    MaxConfigurations,
    /// Too much memory.
    MaxMemory,
    /// Too much time.
    Timeout,
    /// Ctrl-C.
    Interrupted,
    /// More configurations, states or species than can be numbered in 32 bits.
    Capacity,
}

impl Budget {
    /// No limit but four fifths of the memory that is available now.
    pub fn of_this_machine() -> Budget {
        let Ok(mut system) = sysinfo::System::new() else {
            return Budget::default();
        };
        system.refresh_memory();
        let contained = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
        let available = system.available_memory().min(contained);
        Budget { max_memory: (available > 0).then_some(available / 5 * 4), ..Budget::default() }
    }

    /// The same budget, ending `timeout` from now.
    pub fn ending_in(&self, timeout: Option<Duration>) -> Budget {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Budget { deadline, ..self.clone() }
    }

    /// A little more time after the end, in which to make use of what was done.
    pub fn renewed(&self, grace: Duration) -> Budget {
        Budget { ignores_interrupt: true, ..self.ending_in(Some(grace)) }
    }

    pub fn interrupt(&self) {
        self.shared.interrupted.store(true, Relaxed);
    }

    /// While this is set, the input has changed and all work stops as if interrupted.
    pub fn set_obsolete(&self, obsolete: bool) {
        self.shared.obsolete.store(obsolete, Relaxed);
    }

    pub fn is_interrupted(&self) -> bool {
        self.shared.interrupted.load(Relaxed)
    }

    /// Fails once time is up or the user has interrupted. It reads the clock.
    pub fn poll(&self) -> Result<(), Limit> {
        match self.deadline {
            _ if self.shared.obsolete.load(Relaxed) => Err(Limit::Interrupted),
            _ if self.is_interrupted() && !self.ignores_interrupt => Err(Limit::Interrupted),
            Some(deadline) if Instant::now() >= deadline => Err(Limit::Timeout),
            _ => Ok(()),
        }
    }

    /// Fails if a back end that holds this many bytes is over its limit.
    pub fn afford(&self, bytes: u64) -> Result<(), Limit> {
        if self.max_memory.is_some_and(|most| bytes > most) {
            Err(Limit::MaxMemory)
        } else {
            Ok(())
        }
    }

    pub fn begin(&self, name: impl Into<String>, unit: &'static str, total: Option<u64>) {
        let phase = Phase { name: name.into(), unit, total };
        *self.shared.phase.lock().unwrap_or_else(PoisonError::into_inner) = phase;
        self.shared.done.store(0, Relaxed);
    }

    /// Notes that `more` units of the current phase are done.
    pub fn advance(&self, more: u64) {
        self.shared.done.fetch_add(more, Relaxed);
    }

    /// The current phase, and how many of its units are done.
    pub fn progress(&self) -> (Phase, u64) {
        let phase = self.shared.phase.lock().unwrap_or_else(PoisonError::into_inner);
        (phase.clone(), self.shared.done.load(Relaxed))
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::MaxConfigurations => "reached --max-configurations",
            Limit::MaxMemory => "reached --max-memory",
            Limit::Timeout => "reached --timeout",
            Limit::Interrupted => "interrupted",
            Limit::Capacity => "ran out of 32-bit numbers for configurations",
        })
    }
}
