//! The results of `exact` as data: JSON, and the points of a sweep.

use serde_json::{Map, Value, json};

use super::decimal::{decimal, nearest, outward, shown};
use crate::exact::{Answer, Decided, Solved};
use crate::ir::Protocol;
use crate::report::JSON_FORMAT;
use crate::report::sweep::{self, Point};

/// As many digits as a double always keeps.
const DIGITS: usize = 15;

/// With `fractions`, each value that is known exactly has its fraction too.
pub fn json(protocol: &Protocol, results: &[Solved], fractions: bool) -> Value {
    let growth = sweep::growth_json(&points(results, fractions));
    let results: Vec<Value> = results.iter().map(|solved| result(solved, fractions)).collect();
    json!({"format": JSON_FORMAT, "protocol": protocol.name, "results": results, "growth": growth})
}

fn result(solved: &Solved, fractions: bool) -> Value {
    let claim = |claim: &Decided| {
        let mut entry = Map::from_iter([("verdict".to_owned(), json!(claim.verdict))]);
        entry.extend(answer(&claim.answer, fractions));
        entry.insert("bound".to_owned(), json!(nearest(&claim.bound)));
        (claim.name.clone(), Value::Object(entry))
    };
    let mut properties: Map<_, _> = solved.claims.iter().map(claim).collect();
    if let Some(found) = &solved.out_of_range {
        let entry =
            json!({"verdict": found.verdict, "prefix": found.prefix(), "trace": found.trace});
        properties.insert(found.name.clone(), entry);
    }
    let measures = solved.measures.iter();
    let measures: Map<_, _> =
        measures.map(|m| (m.name.clone(), Value::Object(answer(&m.answer, fractions)))).collect();
    let mut result = json!({
        "n": solved.instance.n,
        "params": solved.instance.params_json(),
        "complete": solved.limit.is_none() && solved.out_of_range.is_none(),
        "configurations": solved.configurations,
        "properties": properties,
        "measures": measures,
    });
    let stopped = solved.out_of_range.as_ref().map(|_| json!("out_of_range"));
    if let Some(why) = stopped.or(solved.limit.map(|limit| json!(limit))) {
        result["stopped"] = why;
    }
    result
}

fn answer(answer: &Answer, fractions: bool) -> Map<String, Value> {
    let number = |number: f64| if number.is_finite() { json!(number) } else { json!("inf") };
    let mut fields = match doubles(answer) {
        Some(all) => ["value", "low", "high"].into_iter().zip(all.map(number)).collect(),
        None => vec![("value", Value::Null)],
    };
    let texts = texts(answer, fractions).into_iter().filter(|(_, text)| !text.is_empty());
    fields.extend(texts.map(|(name, text)| (name, json!(text))));
    fields.extend((*answer == Answer::Undefined).then_some(("undefined", json!(true))));
    fields.into_iter().map(|(name, value)| (name.to_owned(), value)).collect()
}

/// The value, and the ends of its interval.
fn doubles(answer: &Answer) -> Option<[f64; 3]> {
    match answer {
        Answer::Finite(found) => {
            let [low, high] = outward(found);
            Some([nearest(&found.value), low, high])
        }
        Answer::Infinite => Some([f64::INFINITY; 3]),
        Answer::Undefined | Answer::Unknown => None,
    }
}

/// The forms of a value that no double can hold. One that is not known is empty.
fn texts(answer: &Answer, fractions: bool) -> Vec<(&'static str, String)> {
    let (written, fraction) = match answer {
        Answer::Finite(found) => {
            let written = Some(shown(found, DIGITS)).filter(|written| !written.contains('±'));
            let fraction = found.exactly().filter(|_| fractions).map(ToString::to_string);
            (written.unwrap_or_else(|| decimal(&found.value, DIGITS)), fraction.unwrap_or_default())
        }
        Answer::Infinite => ("inf".to_owned(), "inf".to_owned()),
        Answer::Undefined | Answer::Unknown => Default::default(),
    };
    [("decimal", written)].into_iter().chain(fractions.then_some(("fraction", fraction))).collect()
}

/// One point for each measure of each result.
pub fn points(results: &[Solved], fractions: bool) -> Vec<Point<'_>> {
    let measures = results.iter().flat_map(|s| s.measures.iter().map(move |m| (&s.instance, m)));
    let points = measures.map(|(instance, measure)| {
        let doubles = doubles(&measure.answer);
        let [_, low, high] = doubles.unwrap_or([f64::NAN; 3]);
        let (value, more) = (doubles.map(|all| all[0]), texts(&measure.answer, fractions));
        Point { instance, measure: &measure.name, value, low, high, more }
    });
    points.collect()
}
