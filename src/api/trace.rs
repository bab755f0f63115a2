//! A counterexample or a witness.

use std::fmt;

use crate::ir::Instance;
use crate::report::check::{Steps, trace_text};
use crate::report::picture::{self, Drawing, Page, Story};
use crate::report::text::plain;
use crate::trace;

pub(super) const REPLAYED: &str = "the explorer has replayed each of its traces";

/// An execution on named nodes, which a replayer apart from the search has confirmed. It displays
/// as `fairsol replay` prints it, without colour.
#[derive(Clone, Debug)]
pub struct Trace {
    pub(super) instance: Instance,
    pub(super) trace: trace::Trace,
}

impl Trace {
    /// The rule that each effective step takes, as it was written.
    pub fn rules(&self) -> Vec<String> {
        let protocol = &self.instance.protocol;
        let taken = trace::rules_taken(&self.instance, &self.trace).expect(REPLAYED);
        taken.into_iter().map(|rule| protocol.excerpt(protocol.rules[rule].span)).collect()
    }

    /// If the execution goes on for ever, the number of steps before its loop.
    pub fn loop_start(&self) -> Option<usize> {
        self.trace.loop_start
    }

    /// The text of a file for `fairsol replay`, which holds the protocol too.
    pub fn to_json(&self) -> String {
        self.trace.to_file(&self.instance)
    }

    /// A page that plays the trace, and works offline.
    pub fn to_html(&self) -> String {
        Page::of(&self.story())
    }

    /// A strip of about twelve of its configurations, as SVG.
    pub fn to_svg(&self) -> String {
        picture::svg(&self.figure())
    }

    /// The same strip as a `tikzpicture`.
    pub fn to_tikz(&self) -> String {
        picture::tikz(&self.figure())
    }

    fn story(&self) -> Story<'_> {
        Story::of(&self.instance, &self.trace).expect(REPLAYED)
    }

    fn figure(&self) -> Drawing {
        picture::figure(&self.story(), &[]).expect("the usual frames exist, and are few")
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&plain(&trace_text(&self.instance, &self.trace, Steps::All).expect(REPLAYED)))
    }
}
