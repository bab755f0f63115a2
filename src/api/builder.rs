//! Putting a protocol together in Rust.
//!
//! The builder writes `.fsol` text, which the language then reads. So there is one set of checks,
//! an error can show its line, and a saved trace holds its protocol.

use std::fmt::{self, Display};
use std::sync::Arc;

use itertools::Itertools;

use super::Protocol;
use crate::error::{Error, Result};
use crate::lang;

/// A protocol under construction. It displays as the `.fsol` file that it stands for.
///
/// States, formulas and the like are anything that displays as the language writes them, so a
/// number or an enum of your own will do as well as a string.
///
/// ```
/// use fairsol::{Builder, Rule};
///
/// let line = Builder::new("line", "grid2d")
///     .states(["L", "q0", "q1"])
///     .init("L, rest q0")
///     .rule(Rule::new(["L", "q0"], ["q1", "L"]).ports("r", "l").bond(false, true))
///     .property("spans", "stabilizes to line(n)")
///     .build()?;
/// assert!(line.check(6).run()?.holds());
/// # Ok::<(), fairsol::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    lines: Vec<String>,
}

/// One rule of a [`Builder`]. On a grid it needs [`ports`](Rule::ports), and in any model but a
/// population it needs a [`bond`](Rule::bond).
#[derive(Clone, Debug)]
#[must_use]
pub struct Rule {
    before: [String; 2],
    after: [String; 2],
    ports: Option<[String; 2]>,
    bond: Option<[bool; 2]>,
}

impl Builder {
    /// Starts a protocol. The model is `population`, `population ordered`, `network`, `grid2d`,
    /// `grid3d` or `grid3d keyed`.
    pub fn new(name: &str, model: &str) -> Builder {
        Builder { lines: vec![format!("protocol {name}"), format!("model {model}")] }
    }

    /// Declares states.
    pub fn states(&mut self, states: impl IntoIterator<Item = impl Display>) -> &mut Builder {
        self.list("states", states)
    }

    /// Names the output states. By default they are the halting ones, or all if none halts.
    pub fn output(&mut self, states: impl IntoIterator<Item = impl Display>) -> &mut Builder {
        self.list("output", states)
    }

    /// Names the halting states.
    pub fn halt(&mut self, states: impl IntoIterator<Item = impl Display>) -> &mut Builder {
        self.list("halt", states)
    }

    /// Names the accepting states, for `computes`.
    pub fn accept(&mut self, states: impl IntoIterator<Item = impl Display>) -> &mut Builder {
        self.list("accept", states)
    }

    /// Gives the initial configuration, such as `L, rest q0` or `any(A, B)`.
    pub fn init(&mut self, items: impl Display) -> &mut Builder {
        self.line(format_args!("init {items}"))
    }

    /// Adds a rule.
    pub fn rule(&mut self, rule: Rule) -> &mut Builder {
        self.line(rule)
    }

    /// Adds a property, whose body is such as `eventually always count(L) == 1`.
    pub fn property(&mut self, name: &str, body: impl Display) -> &mut Builder {
        self.line(format_args!("property {name}: {body}"))
    }

    /// Adds any other line of the language, such as `nondeterministic` or a rule with a guard.
    /// It must be one line, with no comment.
    pub fn line(&mut self, line: impl Display) -> &mut Builder {
        self.lines.push(line.to_string());
        self
    }

    /// Checks names and types. The places in an error are in the text that the builder displays.
    pub fn build(&self) -> Result<Protocol> {
        // A `#` in a name would silently turn the rest of its line into a comment.
        let ends_line = |c: char| matches!(c, '#' | '\u{2028}' | '\u{2029}') || c.is_control();
        if let Some(line) = self.lines.iter().find(|line| line.contains(ends_line)) {
            return Err(Error::new(format!("{line:?} has a `#` or a control character in it")));
        }
        Ok(Protocol(Arc::new(lang::parse("<builder>", &self.to_string())?)))
    }

    fn list(&mut self, keyword: &str, items: impl IntoIterator<Item = impl Display>) -> &mut Self {
        self.line(format_args!("{keyword} {}", items.into_iter().join(", ")))
    }
}

impl Rule {
    /// Two nodes in the states `before` take the states `after`.
    pub fn new(before: [impl Display; 2], after: [impl Display; 2]) -> Rule {
        let (before, after) = (before.map(|s| s.to_string()), after.map(|s| s.to_string()));
        Rule { before, after, ports: None, bond: None }
    }

    /// The ports at which the two nodes meet: `u`, `r`, `d`, `l`, in space `f` or `b`, or `_` for any.
    pub fn ports(self, first: impl Display, second: impl Display) -> Rule {
        Rule { ports: Some([first.to_string(), second.to_string()]), ..self }
    }

    /// Whether the two nodes are bonded before, and after.
    pub fn bond(self, before: bool, after: bool) -> Rule {
        Rule { bond: Some([before, after]), ..self }
    }
}

impl Display for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(f, "{line}"))
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([a, b], [c, d]) = (&self.before, &self.after);
        let bond = |at: usize| self.bond.map(|bond| format!(", {}", u8::from(bond[at])));
        let [was, is] = [0, 1].map(|at| bond(at).unwrap_or_default());
        match &self.ports {
            Some([p, q]) => write!(f, "({a},{p}), ({b},{q}){was} -> ({c}, {d}{is})"),
            None => write!(f, "{a}, {b}{was} -> {c}, {d}{is}"),
        }
    }
}
