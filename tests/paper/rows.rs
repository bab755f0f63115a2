//! The rows of the tables: claim, spec, command, verdict and strength.

use itertools::Itertools;

use crate::common::{fairsol, root};
use crate::verdict;

pub struct Row {
    line: usize,
    pub claim: String,
    spec: String,
    pub command: String,
    verdict: String,
    strength: String,
    pub is_slow: bool,
}

/// Every row of every table that has these five columns.
pub fn of_the_page() -> Vec<Row> {
    let page = std::fs::read_to_string(root().join("docs/paper.md")).unwrap();
    let (mut lines, mut rows) = ((1..).zip(page.lines()), Vec::new());
    while lines.any(|(_, text)| text == "| claim | spec | command | verdict | strength |") {
        let table = lines.by_ref().skip(1).take_while(|(_, text)| text.starts_with('|'));
        rows.extend(table.map(|(line, text)| Row::parse(line, text)));
    }
    rows
}

impl Row {
    pub fn parse(line: usize, text: &str) -> Row {
        let cells = text.trim_matches('|').split('|').map(|cell| cell.trim().to_owned());
        let cells = cells.collect_array();
        let [claim, spec, command, verdict, strength] =
            cells.unwrap_or_else(|| panic!("docs/paper.md:{line} does not have five cells"));
        let (command, is_slow) = (command.trim_matches('`').to_owned(), strength.contains('†'));
        Row { line, claim, spec, command, verdict, strength, is_slow }
    }

    /// The words of the command after `fairsol`. Single quotes keep words together.
    fn arguments(&self) -> Vec<&str> {
        let parts = self.command.split('\'').enumerate();
        let words = parts.flat_map(|(at, part)| match at % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        words.skip(1).collect()
    }

    pub fn tool(&self) -> &str {
        self.arguments()[0]
    }

    pub fn run(&self) -> Result<(), String> {
        self.fault()
            .map_err(|why| format!("docs/paper.md:{}: `{}`: {why}", self.line, self.command))
    }

    fn fault(&self) -> Result<(), String> {
        let arguments = self.arguments();
        let links = [format!("(../specs/{}.fsol)", arguments[1]), format!("(../{})", arguments[1])];
        if !links.iter().any(|link| self.spec.contains(link)) {
            return Err("the spec column names another file".into());
        }
        let is_as_strong = match self.strength.split([' ', ',', ':']).next() {
            Some("proved") => self.tool() == "prove",
            Some("exhaustive") => self.tool() == "check",
            Some("exact") => self.tool() == "exact",
            Some("estimated") => self.tool() == "simulate",
            strength => strength == Some("refuted"),
        };
        if !is_as_strong {
            return Err(format!("the command cannot give the strength `{}`", self.strength));
        }
        let ran = fairsol(&[&arguments[..], &["--json"]].concat());
        // A violation that the row does not own up to is a fault, and so is a limit.
        let code = i32::from(self.verdict.contains(" violated"));
        let may_be_undecided = self.tool() == "simulate" && code == 0;
        if ran.code != code && !(may_be_undecided && ran.code == 3) {
            return Err(format!("it exits with {}, not {code}\n{}", ran.code, ran.stderr));
        }
        verdict::compare(&self.verdict, &ran.json())
    }
}
