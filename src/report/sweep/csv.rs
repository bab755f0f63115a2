//! One row for each measure of each instance.

use csv::{QuoteStyle, WriterBuilder};
use itertools::Itertools;

use super::Point;
use crate::ir::{Protocol, Value};

/// Names are quoted and numbers are not, so a measure called `inf` or `e1` can be read as text.
pub fn csv(protocol: &Protocol, points: &[Point<'_>]) -> String {
    let more = points.iter().flat_map(|point| &point.more).map(|&(name, _)| name);
    let more = more.unique().collect_vec();
    let own = ["measure", "value", "low", "high"].into_iter().chain(more.iter().copied());
    let own = own.collect_vec();
    // No parameter has a space in its name, so this makes every heading unique.
    let params = protocol.params.iter().map(|param| match own.contains(&&*param.name) {
        true => quoted(&format!("param {}", param.name)),
        false => quoted(&param.name),
    });
    let header = [quoted("n")].into_iter().chain(params).chain(own.iter().copied().map(quoted));

    let mut writer = WriterBuilder::new().quote_style(QuoteStyle::Never).from_writer(Vec::new());
    for row in [header.collect()].into_iter().chain(points.iter().map(|point| row(point, &more))) {
        writer.write_record(row).expect("all rows are as long, and memory takes them");
    }
    String::from_utf8(writer.into_inner().expect("memory takes it")).expect("it is all text")
}

fn row(point: &Point<'_>, more: &[&str]) -> Vec<String> {
    let mut row = vec![point.instance.n.to_string()];
    row.extend(point.instance.params.iter().map(|value| match value {
        Value::Int(number) => number.to_string(),
        name => quoted(&point.instance.protocol.show(name)),
    }));
    row.push(quoted(point.measure));
    let numbers = [point.value.unwrap_or(f64::NAN), point.low, point.high];
    row.extend(numbers.map(|x| if x.is_nan() { String::new() } else { format!("{x:?}") }));
    row.extend(more.iter().map(
        |column| match point.more.iter().find(|(name, _)| name == column) {
            Some((_, text)) if text.is_empty() || text.parse::<f64>().is_ok() => text.clone(),
            Some((_, text)) => quoted(text),
            None => String::new(),
        },
    ));
    row
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}
