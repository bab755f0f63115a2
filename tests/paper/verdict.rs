//! Comparing a verdict with a JSON report.
//!
//! A verdict is a list of statements, separated by semicolons. Each is one or more names in
//! backquotes, and then what is said of them in every result. Text in brackets is a remark.

use itertools::Itertools;
use serde_json::Value;

pub fn compare(verdict: &str, report: &Value) -> Result<(), String> {
    for statement in verdict.split(';') {
        let statement = statement.split(" (").next().unwrap_or(statement).trim();
        let (names, said) =
            statement.rsplit_once('`').ok_or(format!("`{statement}` names nothing"))?;
        for name in names.split('`').skip(1).step_by(2) {
            agrees(name, said.trim(), report)
                .map_err(|found| format!("{statement}, but {name} is {found}"))?;
        }
    }
    Ok(())
}

/// Gives what was found instead, if it differs.
fn agrees(name: &str, said: &str, report: &Value) -> Result<(), String> {
    let results = report["results"].as_array().expect("a report has results");
    let entries =
        |kind: &str| results.iter().map(|result| brief(&result[kind][name])).collect_vec();
    let (properties, measures) = (entries("properties"), entries("measures"));
    let all = |field, word: &str| properties.iter().all(|found| found[field] == word);
    let each = |figures: &[&str], fits: fn(&Value, &str) -> bool| {
        let figures = figures.iter().map(|figure| figure.trim_end_matches(','));
        figures.len() == measures.len() && measures.iter().zip(figures).all(|(m, f)| fits(m, f))
    };
    let mut fits = report["growth"].as_array().into_iter().flatten();
    let fit = fits.find(|fit| fit["measure"] == name).map(|fit| &fit["exponent"]);
    let is_so = match said.split(' ').collect_vec()[..] {
        ["holds" | "hold"] => all("verdict", "holds"),
        [word @ ("proved" | "violated")] => all("verdict", word),
        ["violated", "in", steps, "step" | "steps"] => {
            all("verdict", "violated") && properties[0]["prefix"].as_u64() == steps.parse().ok()
        }
        ["supported"] => all("evidence", "supported"),
        ["never", "fails" | "fail"] => {
            properties.iter().all(|found| found["violations"] == 0)
                && results.iter().all(|result| result["finished"] == result["runs"])
        }
        ["=", ref figures @ ..] => each(figures, is_exactly),
        ["≈", ref figures @ ..] => each(figures, is_about),
        ["grows", "as", power] => {
            let exponent = power.trim_start_matches("n^");
            fit.and_then(Value::as_f64).is_some_and(|fitted| meets(exponent, fitted, fitted))
        }
        _ => return Err("asked about in words that this test does not know".into()),
    };
    let found = properties.iter().chain(&measures).chain(fit).filter(|found| !found.is_null());
    if is_so && !results.is_empty() { Ok(()) } else { Err(format!("[{}]", found.format(", "))) }
}

/// An entry without its trace.
fn brief(entry: &Value) -> Value {
    let mut entry = entry.clone();
    if let Some(fields) = entry.as_object_mut() {
        fields.retain(|name, _| name != "trace" && name != "witness");
    }
    entry
}

fn is_exactly(measure: &Value, figure: &str) -> bool {
    let is_whole = |end| figure.parse::<f64>().is_ok_and(|whole| measure[end] == whole);
    measure["fraction"] == figure || (is_whole("low") && is_whole("high"))
}

/// An estimate must have the figure in its interval, and must have left no run undecided.
fn is_about(measure: &Value, figure: &str) -> bool {
    let ends = measure["low"].as_f64().zip(measure["high"].as_f64());
    measure["undecided"].as_u64().unwrap_or(0) == 0
        && ends.is_some_and(|(low, high)| meets(figure, low, high))
}

/// Whether some number from `low` to `high` rounds to the figure.
fn meets(figure: &str, low: f64, high: f64) -> bool {
    let (digits, exponent) = figure.split_once('e').unwrap_or((figure, "0"));
    let decimals = digits.split_once('.').map_or(0, |(_, after)| after.len() as i32);
    let half = 0.5 * 10f64.powi(exponent.parse::<i32>().unwrap() - decimals);
    let figure: f64 = figure.parse().unwrap();
    low <= figure + half && figure - half <= high
}
