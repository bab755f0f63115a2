//! A canonical rule table as text, JSON and LaTeX.

use itertools::Itertools;
use serde_json::json;

use super::JSON_FORMAT;
use super::text::counted;
use crate::ir::{Instance, Protocol};
use crate::lang::{self, Finiteness, Row, RuleTable};

/// LaTeX breaks no `tabular` across pages, so a long table is written as several.
const ROWS_A_PAGE: usize = 40;

/// How many states the protocol has, for the header of its table.
pub struct States<'a> {
    pub finiteness: Finiteness,
    /// At least one, unless the protocol is not finite-state. Then `n` matters too.
    pub instances: &'a [Instance],
}

impl States<'_> {
    /// The most over all instances. The inner `None` is a number of more than 64 bits.
    fn most(&self) -> Option<Option<u64>> {
        self.instances.iter().map(lang::most_states).reduce(|a, b| Some(a?.max(b?)))
    }

    fn sentences(&self, protocol: &Protocol) -> Vec<String> {
        let Finiteness { growing, reads_n } = &self.finiteness;
        let bound = |most: Option<u64>| match most {
            Some(most) if protocol.has_fields() => format!("at most {}", counted(most, "state")),
            Some(all) => counted(all, "state"),
            None => "2^64 possible states or more".to_owned(),
        };
        let mut sentences = Vec::new();
        if growing.is_empty() {
            sentences.extend(self.most().map(|most| format!("finite-state: {}", bound(most))));
        } else {
            let verb = if growing.len() == 1 { "depends" } else { "depend" };
            sentences.push(format!("not finite-state: {} {verb} on n", growing.join(", ")));
            let at = |i: &Instance| format!("{} at {}", bound(lang::most_states(i)), i.label());
            sentences.extend(self.instances.iter().map(at));
        }
        sentences.extend(reads_n.then(|| "the rules depend on n".to_owned()));
        sentences
    }
}

/// The declarations and the rules. Nothing in it depends on where or in what order they were written.
pub fn text(protocol: &Protocol, table: &RuleTable) -> String {
    let (declarations, rows) = (table.declarations.join("\n"), table.rows.iter());
    let rows: String = rows.map(|row| format!("{row}\n")).collect();
    let gap = if rows.is_empty() { "" } else { "\n" };
    format!("protocol {}\n{declarations}\n{gap}{rows}", protocol.name)
}

/// The same, after a comment that counts the states and the rules.
pub fn with_counts(protocol: &Protocol, table: &RuleTable, states: &States<'_>) -> String {
    let rules = counted(table.rows.len() as u64, "rule");
    let rules = if table.expanded { rules } else { format!("{rules}, as written") };
    let comments = states.sentences(protocol).into_iter().chain([rules]);
    comments.map(|line| format!("# {line}\n")).chain([text(protocol, table)]).collect()
}

pub fn json(protocol: &Protocol, table: &RuleTable, states: &States<'_>) -> serde_json::Value {
    let rule = |row: &Row| {
        let mut rule = json!({
            "text": row.to_string(),
            "states": row.states,
            "ports": row.ports,
            "bond": row.bonds.as_ref().map(|[before, _]| before),
            "results": row.results,
            "new_bond": row.bonds.as_ref().map(|[_, after]| after),
            "for": row.schema,
            "if": row.guard,
            "weight": row.weight,
        });
        rule.as_object_mut().into_iter().for_each(|rule| rule.retain(|_, value| !value.is_null()));
        rule
    };
    json!({
        "format": JSON_FORMAT,
        "protocol": protocol.name,
        "model": lang::model_name(protocol.model),
        "nondeterministic": protocol.nondeterministic,
        "finite_state": states.finiteness.growing.is_empty(),
        "max_states": states.most().flatten(),
        "growing_fields": states.finiteness.growing,
        "rules_depend_on_n": states.finiteness.reads_n,
        "expanded": table.expanded,
        "declarations": table.declarations,
        "rules": table.rows.iter().map(rule).collect_vec(),
    })
}

/// A fragment for `\input`, which needs no package.
pub fn latex(protocol: &Protocol, table: &RuleTable) -> String {
    let title = format!("protocol {}", protocol.name);
    let declarations = [&title].into_iter().chain(&table.declarations).flat_map(|d| d.lines());
    let declaration = |line: &str| match line.strip_prefix("    ") {
        Some(row) => format!("\\quad{}", typed(row)),
        None => typed(line),
    };
    let rule = |row: &Row| format!("{} & {}", typed(&row.left()), typed(&row.right()));
    // What is written with variables can be longer than a line, and must be able to wrap.
    let sides =
        if table.expanded { ["l".to_owned(), "l".to_owned()] } else { [0.4, 0.52].map(wrapping) };
    let columns = format!("{}@{{\\ $\\rightarrow$\\ }}{}", sides[0], sides[1]);
    let page = if table.expanded { ROWS_A_PAGE } else { 1 };
    tabulars(&wrapping(1.0), declarations.map(declaration), 1)
        + "\\medskip\n"
        + &tabulars(&columns, table.rows.iter().map(rule), page)
}

fn wrapping(share: f64) -> String {
    format!("p{{{share}\\linewidth}}")
}

fn tabulars(columns: &str, rows: impl Iterator<Item = String>, page: usize) -> String {
    let tabular = |rows: &[String]| {
        let rows = rows.join(" \\\\\n");
        format!(
            "\\noindent\\begin{{tabular}}{{@{{}}{columns}@{{}}}}\n{rows}\n\\end{{tabular}}\\par\n"
        )
    };
    rows.collect_vec().chunks(page).map(tabular).collect()
}

/// Text in typewriter type, in which no character is a command.
pub fn typed(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '\'' => "\\textquotesingle{}".to_owned(),
        '\\' | '{' | '}' | '_' | '^' | '~' | '#' | '$' | '%' | '&' | '`' => {
            format!("\\symbol{{{}}}", u32::from(character))
        }
        _ if character.is_control() => " ".to_owned(),
        _ => greek(character).unwrap_or_else(|| character.to_string()),
    });
    format!("\\texttt{{{}}}", escaped.collect::<String>())
}

/// pdfLaTeX has Greek letters only in formulas.
fn greek(letter: char) -> Option<String> {
    const NAMES: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi \
        pi rho sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";
    let at = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ".chars().position(|other| other == letter)?;
    NAMES.split(' ').nth(at).map(|name| format!("$\\{name}$"))
}
