//! Sorting the points of a sweep into curves.

use hashbrown::HashMap;
use itertools::Itertools;
use serde_json::{Map, Value as Json};

use super::Point;
use crate::ir::Value;

/// One measure along the axis, with all else fixed.
pub struct Series<'p> {
    pub measure: &'p str,
    /// The parameters that tell it from the measure's other series.
    pub params: Map<String, Json>,
    /// Each point with its place on the axis, in increasing order.
    pub points: Vec<(f64, &'p Point<'p>)>,
}

pub struct Curves<'p> {
    /// `n`, or the name of a parameter.
    pub axis: &'p str,
    pub series: Vec<Series<'p>>,
}

impl<'p> Curves<'p> {
    /// The axis is n if that varies with all parameters fixed. Otherwise it is the first parameter
    /// that is a number and varies, and n may follow it.
    pub fn of(points: &'p [Point<'p>]) -> Curves<'p> {
        let params = points.first().map_or(&[][..], |first| &first.instance.params);
        let varies = |&at: &usize| !points.iter().map(|p| &p.instance.params[at]).all_equal();
        let varying = (0..params.len()).filter(varies).collect_vec();
        let by_size = Curves::along(None, &varying, points);
        match varying.iter().find(|&&at| matches!(params[at], Value::Int(_))) {
            Some(&at) if by_size.series.iter().all(|series| series.points.len() == 1) => {
                Curves::along(Some(at), &varying, points)
            }
            _ => by_size,
        }
    }

    fn along(axis: Option<usize>, varying: &[usize], points: &'p [Point<'p>]) -> Curves<'p> {
        let fixed = varying.iter().copied().filter(|&at| Some(at) != axis).collect_vec();
        let (mut series, mut places) = (Vec::<Series<'p>>::new(), HashMap::new());
        for point in points {
            let instance = point.instance;
            let key = (point.measure, fixed.iter().map(|&at| &instance.params[at]).collect_vec());
            let place = *places.entry(key).or_insert_with(|| {
                let params = instance.params_json().into_iter().enumerate();
                let params = params.filter(|(at, _)| fixed.contains(at)).map(|(_, p)| p).collect();
                series.push(Series { measure: point.measure, params, points: Vec::new() });
                series.len() - 1
            });
            let x = match axis.map(|at| &instance.params[at]) {
                Some(&Value::Int(number)) => number as f64,
                _ => instance.n as f64,
            };
            series[place].points.push((x, point));
        }
        series.iter_mut().for_each(|one| one.points.sort_by(|a, b| a.0.total_cmp(&b.0)));
        let name = |at: usize| &*points[0].instance.protocol.params[at].name;
        Curves { axis: axis.map_or("n", name), series }
    }
}

impl Series<'_> {
    /// Such as `k = 4, machine = parity`, or empty.
    pub fn label(&self) -> String {
        let show = |value: &Json| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        self.params.iter().map(|(name, value)| format!("{name} = {}", show(value))).join(", ")
    }
}
