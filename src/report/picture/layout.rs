//! Where things go: boxes in rows, and the nodes of a network.

use std::collections::{BTreeMap, VecDeque};
use std::f64::consts::TAU;

use itertools::Itertools;

use super::marks::{Point, minus, plus, times};
use crate::trace::{Node, World};

/// Spacing a component by the distances in its graph takes quadratic time; larger ones are circles.
const MOST_SPACED: usize = 300;
const ROUNDS: usize = 200;
/// A bond of a network is a little longer than one of a grid, as it may run in any direction.
const BOND: f64 = 1.25;

/// The corner of each box, in rows that are at most `width` wide, or as wide as the widest box.
pub fn shelves(sizes: &[Point], width: f64, gap: f64) -> Vec<Point> {
    let (mut next, mut bottom) = ([0.0, 0.0], 0.0);
    let place = |size: &Point| {
        if next[0] > 0.0 && next[0] + size[0] > width + 1e-9 {
            next = [0.0, bottom + gap];
        }
        let corner = next;
        (next[0], bottom) = (corner[0] + size[0] + gap, f64::max(bottom, corner[1] + size[1]));
        corner
    };
    sizes.iter().map(place).collect()
}

/// A width at which the boxes make a landscape.
pub fn landscape(sizes: &[Point]) -> f64 {
    let area: f64 = sizes.iter().map(|size| size[0] * size[1]).sum();
    sizes.iter().map(|size| size[0]).fold((2.0 * area).sqrt().max(5.0), f64::max)
}

/// Moves points so that each has half a unit to the origin's axes. Returns the size of their box.
pub fn settle(points: &mut [Point]) -> Point {
    let fold = |start: f64, pick: fn(f64, f64) -> f64| {
        [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(start, pick))
    };
    let (low, high) = (fold(f64::MAX, f64::min), fold(f64::MIN, f64::max));
    points.iter_mut().for_each(|point| *point = plus(minus(*point, low), [0.5; 2]));
    if points.is_empty() { [0.0; 2] } else { plus(minus(high, low), [1.0; 2]) }
}

/// A place for each node of the cast that suits the bonds of this configuration.
pub fn network(world: &World<'_>, cast: &[u64]) -> BTreeMap<u64, Point> {
    let bonded = world.bonded();
    let lone = cast.iter().filter(|&&id| world.node(id).bonds.is_empty());
    let mut pieces = (bonded.iter().map(|nodes| component(nodes)))
        .chain(lone.map(|&id| (vec![id], vec![[0.0; 2]])))
        .collect_vec();
    let sizes = pieces.iter_mut().map(|(_, points)| settle(points)).collect_vec();
    let corners = shelves(&sizes, landscape(&sizes), 0.25);
    let placed = pieces.into_iter().zip(corners).flat_map(|((ids, points), corner)| {
        ids.into_iter().zip(points.into_iter().map(move |point| plus(corner, point)))
    });
    placed.collect()
}

fn component(nodes: &[(u64, &Node)]) -> (Vec<u64>, Vec<Point>) {
    let bonds: BTreeMap<u64, &[u64]> = nodes.iter().map(|(id, n)| (*id, &n.bonds[..])).collect();
    // A depth-first walk from an end follows a line or a ring from node to node.
    let mut pending = Vec::from_iter(bonds.keys().copied().min_by_key(|id| bonds[id].len()));
    let (mut order, mut index) = (Vec::new(), BTreeMap::new());
    while let Some(id) = pending.pop() {
        index.entry(id).or_insert_with(|| {
            pending.extend(bonds[&id].iter().sorted().rev());
            order.push(id);
            order.len() - 1
        });
    }
    let around = |id: &u64| bonds[id].iter().map(|other| index[other]).collect_vec();
    let neighbours = order.iter().map(around).collect_vec();
    let (count, degrees) = (order.len(), || neighbours.iter().map(Vec::len));
    let points = match (degrees().min(), degrees().max()) {
        (Some(1), Some(1 | 2)) => snake(count),
        (_, Some(2)) => circle(count),
        _ if degrees().filter(|&degree| degree > 1).count() == 1 => {
            // The walk reaches the centre of a star second.
            let mut points = circle(count - 1);
            let stretch = (BOND / points[0][0].hypot(points[0][1])).max(1.0);
            points.insert(1, [0.0; 2]);
            points.into_iter().map(|point| times(point, stretch)).collect()
        }
        _ if count > MOST_SPACED => circle(count),
        _ => spaced(&neighbours),
    };
    (order, points)
}

fn snake(count: usize) -> Vec<Point> {
    let across = (2 * count).isqrt().max(10);
    let point = |at: usize| {
        let (row, column) = (at / across, at % across);
        [if row % 2 == 0 { column } else { across - 1 - column } as f64, row as f64]
    };
    (0..count).map(|at| times(point(at), BOND)).collect()
}

fn circle(count: usize) -> Vec<Point> {
    let turn = TAU / count as f64;
    let radius = BOND / 2.0 / (turn / 2.0).sin();
    (0..count).map(|at| (at as f64 * turn).sin_cos()).map(|(x, y)| times([x, -y], radius)).collect()
}

fn distances(neighbours: &[Vec<usize>], from: usize) -> Vec<f64> {
    let (mut found, mut queue) = (vec![None; neighbours.len()], VecDeque::from([(from, 0.0)]));
    while let Some((node, distance)) = queue.pop_front() {
        if found[node].is_none() {
            found[node] = Some(distance);
            queue.extend(neighbours[node].iter().map(|&next| (next, distance + BOND)));
        }
    }
    found.into_iter().flatten().collect()
}

/// Stress majorization (Gansner, Koren and North, *Graph drawing by stress majorization*): each
/// node in turn moves to where its distances to the others best match those in the graph.
fn spaced(neighbours: &[Vec<usize>]) -> Vec<Point> {
    let count = neighbours.len();
    let wanted = (0..count).map(|from| distances(neighbours, from)).collect_vec();
    let length = |offset: Point| offset[0].hypot(offset[1]).max(1e-6);
    let mut points = circle(count);
    for node in (0..ROUNDS).flat_map(|_| 0..count) {
        let (mut sum, mut weights) = ([0.0; 2], 0.0);
        for other in (0..count).filter(|&other| other != node) {
            let (away, distance) = (minus(points[node], points[other]), wanted[node][other]);
            let ideal = plus(points[other], times(away, distance / length(away)));
            let weight = (distance * distance).recip();
            (sum, weights) = (plus(sum, times(ideal, weight)), weights + weight);
        }
        points[node] = times(sum, weights.recip());
    }
    let gaps = points.iter().tuple_combinations().map(|(a, b)| length(minus(*a, *b)));
    let stretch = gaps.fold(1.0, f64::min).recip().min(4.0);
    points.into_iter().map(|point| times(point, stretch)).collect()
}
