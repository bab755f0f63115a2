//! A certificate: the obligations as SMT-LIB 2, and an account of the proofs in Markdown.
//!
//! Neither depends on a path, a time or a machine, so both can be kept under version control.

use std::fmt::Write;

use itertools::Itertools;
use sha2::{Digest, Sha256};

use super::{bond_row, extent, statement, verdict_name};
use crate::prove::{Argument, Claim, Proofs, Verdict};

const FORMAT: u32 = 1;

const TRUSTED: &str = "\
- The solver's `unsat` for each obligation. Any SMT-LIB 2 solver can check them again.
- fairsol's translation of the file into terms, kinds and moves, and of those into obligations.
- The proof rules and the lemmas of geometry, which fairsol's `docs/proof-rules.md` argues.
- Integers are unbounded here; the other commands stop with an error beyond 64 bits.

The `invariant` lines are not trusted, nor are the searches for invariants, rankings and traps.
";

/// Identifies the protocol's text, whatever its files are called and however their lines end.
fn digest(proofs: &Proofs) -> String {
    let lines = proofs.protocol.sources.iter().flat_map(|source| source.text.lines());
    let digest = Sha256::digest(lines.map(|line| format!("{line}\n")).collect::<String>());
    digest.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn covered(proofs: &Proofs, argument: &Argument) -> String {
    extent(&proofs.protocol, std::slice::from_ref(&argument.cover))
}

pub fn obligations(proofs: &Proofs) -> String {
    let mut text = format!(
        "; fairsol certificate, format {FORMAT}: the obligations for `{}`. Each is unsatisfiable.\n\
        ; SHA-256 of the protocol: {}\n",
        proofs.protocol.name,
        digest(proofs),
    );
    let all = proofs
        .arguments
        .iter()
        .flat_map(|argument| argument.obligations.iter().map(move |o| (argument, o)));
    for (number, (argument, obligation)) in (1..).zip(all) {
        let title = obligation.title.replace(char::is_control, " ");
        let _ = write!(
            text,
            "\n; Obligation {number}, {}: {title}\n(set-logic ALL)\n{}(check-sat)\n(reset)\n",
            covered(proofs, argument),
            obligation.script,
        );
    }
    text
}

pub fn account(proofs: &Proofs) -> String {
    let protocol = &proofs.protocol;
    let mut text = format!(
        "# Proofs for `{}`\n\nWritten by `fairsol prove --certificate`. The obligations are in the \
        `.smt2` file beside this one.\n\n| claim | statement | verdict | from |\n| --- | --- | --- | --- |\n",
        protocol.name,
    );
    for finding in &proofs.findings {
        let (covers, by) = match &finding.verdict {
            Verdict::Proved { by, .. } if finding.claim == Claim::Guards => (String::new(), *by),
            Verdict::Proved { by, covers } => (format!(" {}", extent(protocol, covers)), *by),
            Verdict::Violated(instance, _) => (format!(" at {}", instance.label()), "the explorer"),
            Verdict::Flawed(_) => (String::new(), "the table alone"),
            Verdict::Unknown(_) => (String::new(), ""),
        };
        let mut claim = statement(protocol, finding.claim).replace('|', "\\|");
        if finding.claim > Claim::InRange {
            claim = format!("`{claim}`");
        }
        let (name, verdict) = (&finding.name, verdict_name(&finding.verdict));
        let _ = writeln!(text, "| `{name}` | {claim} | {verdict}{covers} | {by} |");
    }
    let assumed =
        protocol.assumptions.iter().map(|a| format!(" and `{}`", protocol.excerpt(a.span)));
    let _ = writeln!(text, "\n\"Every\" is as far as `init`{} can be met.", assumed.format(""));

    let mut numbers = 1..;
    for argument in &proofs.arguments {
        let _ = writeln!(text, "\n## The argument {}", covered(proofs, argument));
        let quoted = |texts: &[String]| texts.iter().map(|text| format!("`{text}`")).collect_vec();
        if !argument.kinds.is_empty() {
            let _ = writeln!(
                text,
                "\nEvery node is of one of these kinds: {}.",
                quoted(&argument.kinds).join(", ")
            );
        }
        let bonds =
            argument.bonds.iter().map(bond_row).map(|[end, to]| format!("`{end}` to `{to}`"));
        section(&mut text, "Bonds", bonds);
        section(
            &mut text,
            "Invariants",
            quoted(&argument.invariants).into_iter().chain(argument.apart.clone()),
        );
        section(
            &mut text,
            "What never happens in a terminal class",
            argument.endgame.iter().cloned(),
        );
        let titles = argument.obligations.iter().zip(&mut numbers);
        section(
            &mut text,
            "Obligations",
            titles.map(|(o, number)| format!("({number}) {}", o.title)),
        );
        if !argument.flows.is_empty() {
            let flows =
                argument.flows.iter().enumerate().map(|(at, flow)| format!("{at:>3}  {flow}"));
            let (count, flows) = (argument.flows.len(), flows.format("\n"));
            let _ = writeln!(
                text,
                "\n<details><summary>The flows ({count})</summary>\n\n```\n{flows}\n```\n\n</details>"
            );
        }
    }
    text + "\n## What is trusted\n\n" + TRUSTED
}

fn section(text: &mut String, heading: &str, items: impl Iterator<Item = String>) {
    let items: String = items.map(|item| format!("- {item}\n")).collect();
    if !items.is_empty() {
        let _ = write!(text, "\n### {heading}\n\n{items}");
    }
}
