//! The canonical labelling of a graph with coloured nodes.
//!
//! This is individualisation and refinement (McKay and Piperno, *Practical graph isomorphism, II*).
//! Refinement depends only on colours and edges, so isomorphic graphs have the same set of leaves,
//! and the leaf with the least edge list is canonical. Pruning skips only subtrees that an
//! automorphism maps onto ones already searched. No hash is involved.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

/// A place for each node, such that two graphs are isomorphic exactly when they have the same
/// colours and edges by place. `neighbours` are sorted.
pub fn canonical_places<C: Ord>(colours: &[C], neighbours: &[Vec<u32>]) -> Vec<u32> {
    let mut search = Search { neighbours, leaves: Vec::new(), automorphisms: Vec::new() };
    search.descend(ranks(colours), &mut Vec::new());
    search.leaves.pop().map(|best| best.places).unwrap_or_default()
}

/// For each key, how many keys are less than it.
fn ranks<K: Ord>(keys: &[K]) -> Vec<u32> {
    let sorted = keys.iter().sorted().collect_vec();
    keys.iter().map(|key| sorted.partition_point(|other| *other < key) as u32).collect()
}

struct Leaf {
    places: Vec<u32>,
    edges: Vec<(u32, u32)>,
    path: Vec<usize>,
}

struct Search<'a> {
    neighbours: &'a [Vec<u32>],
    /// The first leaf and, if that is not the least so far, the least.
    leaves: Vec<Leaf>,
    automorphisms: Vec<Vec<usize>>,
}

impl Search<'_> {
    fn refined(&self, mut colours: Vec<u32>) -> Vec<u32> {
        loop {
            let around = |node: &Vec<u32>| node.iter().map(|&n| colours[n as usize]).sorted();
            let keys = colours.iter().zip(self.neighbours.iter().map(|n| around(n).collect_vec()));
            let finer = ranks(&keys.collect_vec());
            if finer == colours {
                return colours;
            }
            colours = finer;
        }
    }

    /// Whether swapping the two nodes keeps every edge.
    fn twins(&self, a: usize, b: usize) -> bool {
        let others = |node: usize| {
            self.neighbours[node].iter().filter(|&&n| ![a, b].contains(&(n as usize)))
        };
        others(a).eq(others(b))
    }

    /// Searches below `path`, and returns the depth at which the search should go on.
    fn descend(&mut self, colours: Vec<u32>, path: &mut Vec<usize>) -> usize {
        let mut colours = self.refined(colours);
        let cell = loop {
            let Some(&colour) = colours.iter().duplicates().min() else {
                return self.leaf(colours, path);
            };
            let cell = colours.iter().positions(|&other| other == colour).collect_vec();
            if !cell[1..].iter().all(|&node| self.twins(cell[0], node)) {
                break cell;
            }
            // Every order of a cell of twins gives the same graph.
            cell.iter().zip(colour..).for_each(|(&node, place)| colours[node] = place);
            colours = self.refined(colours);
        };
        let (depth, mut tried) = (path.len(), Vec::new());
        for &node in &cell {
            let orbits = self.orbits(&colours);
            if tried.iter().any(|&other| orbits.equiv(node, other) || self.twins(node, other)) {
                continue;
            }
            tried.push(node);
            let mut split = colours.clone();
            cell.iter().filter(|&&other| other != node).for_each(|&other| split[other] += 1);
            path.push(node);
            let resume = self.descend(split, path);
            path.pop();
            if resume < depth {
                return resume;
            }
        }
        depth
    }

    /// The orbits under the known automorphisms that keep `colours`.
    fn orbits(&self, colours: &[u32]) -> UnionFind<usize> {
        let mut orbits = UnionFind::new(colours.len());
        for images in &self.automorphisms {
            if images.iter().zip(colours).all(|(&image, &colour)| colours[image] == colour) {
                for (node, &image) in images.iter().enumerate() {
                    orbits.union(node, image);
                }
            }
        }
        orbits
    }

    fn leaf(&mut self, places: Vec<u32>, path: &[usize]) -> usize {
        let edges = (self.neighbours.iter().zip(&places))
            .flat_map(|(around, &from)| around.iter().map(move |&to| (from, to as usize)))
            .map(|(from, to)| (from, places[to]))
            .filter(|(from, to)| from < to)
            .sorted()
            .collect_vec();
        if let Some(same) = self.leaves.iter().find(|leaf| leaf.edges == edges) {
            let node_at = (0..places.len()).sorted_by_key(|&node| places[node]).collect_vec();
            self.automorphisms.push(same.places.iter().map(|&at| node_at[at as usize]).collect());
            // From where the two paths part, this branch is an image of the earlier one.
            return same.path.iter().zip(path).take_while(|(a, b)| a == b).count();
        }
        if self.leaves.last().is_none_or(|best| edges < best.edges) {
            self.leaves.truncate(1);
            self.leaves.push(Leaf { places, edges, path: path.to_vec() });
        }
        path.len()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::SeedableRng;
    use rand::seq::SliceRandom;

    use super::*;

    fn form(nodes: u32, edges: impl Iterator<Item = (u32, u32)> + Clone) -> BTreeSet<(u32, u32)> {
        let both_ways = edges.clone().chain(edges.map(|(a, b)| (b, a)));
        let around = |node| both_ways.clone().filter(move |e| e.0 == node).map(|e| e.1).sorted();
        let neighbours = (0..nodes).map(|node| around(node).collect()).collect_vec();
        let places = canonical_places(&vec![0; nodes as usize], &neighbours);
        both_ways.map(|(a, b)| (places[a as usize], places[b as usize])).collect()
    }

    #[test]
    fn there_are_156_graphs_on_six_nodes() {
        let graphs = (0..6).tuple_combinations().powerset();
        assert_eq!(graphs.map(|edges| form(6, edges.into_iter())).unique().count(), 156);
    }

    #[test]
    fn renaming_a_symmetric_graph_keeps_its_form() {
        let cycle =
            |from: u32, length| (0..length).map(move |i| (from + i, from + (i + 1) % length));
        let cycles = [(0, 3), (3, 3), (6, 6), (12, 4), (16, 4), (20, 5)];
        let cycles =
            cycles.into_iter().flat_map(|(from, length)| cycle(from, length)).collect_vec();
        let spider = (1..=12).flat_map(|leg| [(0, leg), (leg, leg + 12)]).collect_vec();
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for edges in [cycles, spider] {
            let mut names = (0..25).collect_vec();
            let forms = (0..10).map(|_| {
                names.shuffle(&mut rng);
                form(25, edges.iter().map(|&(a, b)| (names[a as usize], names[b as usize])))
            });
            assert_eq!(forms.unique().count(), 1);
        }
    }
}
