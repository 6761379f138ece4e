//! Tabu search for a clique of a given size, with add, swap and drop moves (Wu, Hao and Glover, 2012).

/// The most vertices kept. The matrix has a byte for each pair, so that a move is one vectorised pass.
const MAX_VERTICES: usize = 6000;
/// Moves allowed for each unit of effort.
const MOVES_PER_EFFORT: u64 = 64;
/// Moves without a larger clique before the search starts again elsewhere.
const MOVES_PER_START: u64 = 2000;

/// A graph, prepared for the search for a clique of one size.
pub struct CliqueFinder {
    /// The caller's number of each vertex, highest degree first.
    names: Vec<u32>,
    /// Row `v` has a 1 for each other vertex that is not adjacent to `v`.
    non_edges: Vec<u8>,
}

impl CliqueFinder {
    /// The part of a graph that can hold a clique of `size`: each vertex in it has `size - 1` neighbours in it.
    pub fn core(vertices: usize, edges: impl Iterator<Item = (u32, u32)>, size: usize) -> Option<CliqueFinder> {
        if vertices < size {
            return None;
        }
        let mut neighbours = vec![Vec::new(); vertices];
        for (a, b) in edges.filter(|(a, b)| a != b) {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        let mut degrees: Vec<usize> = neighbours.iter().map(Vec::len).collect();
        let mut removed: Vec<usize> = (0..vertices).filter(|&vertex| degrees[vertex] + 1 < size).collect();
        while let Some(vertex) = removed.pop() {
            for &other in &neighbours[vertex] {
                degrees[other as usize] -= 1;
                if degrees[other as usize] + 2 == size {
                    removed.push(other as usize);
                }
            }
        }
        let mut names: Vec<u32> = (0..vertices as u32).filter(|&vertex| degrees[vertex as usize] + 1 >= size).collect();
        names.sort_by_key(|&vertex| std::cmp::Reverse(degrees[vertex as usize]));
        names.truncate(MAX_VERTICES);
        if names.len() < size {
            return None;
        }
        let mut places = vec![None; vertices];
        names.iter().enumerate().for_each(|(place, &name)| places[name as usize] = Some(place));
        let mut non_edges = vec![1; names.len() * names.len()];
        for ((place, &name), row) in names.iter().enumerate().zip(non_edges.chunks_mut(names.len())) {
            row[place] = 0;
            neighbours[name as usize]
                .iter()
                .filter_map(|&other| places[other as usize])
                .for_each(|other| row[other] = 0);
        }
        Some(CliqueFinder { names, non_edges })
    }

    fn row(&self, vertex: usize) -> &[u8] {
        &self.non_edges[vertex * self.names.len()..][..self.names.len()]
    }

    /// A clique of `size` vertices, by the caller's numbers.
    pub fn find_clique(&self, size: usize, effort: u64, seed: u64, mut stop: impl FnMut() -> bool) -> Option<Vec<u32>> {
        let mut search = TabuSearch::new(self, seed);
        // Small graphs are soon exhausted, and their conflicts are cheap.
        let per_effort = MOVES_PER_EFFORT * (self.names.len() * size) as u64 / 4096;
        let (mut best, mut improved) = (0, 0);
        for step in 1..=4 * size as u64 + effort * per_effort {
            search.step(step);
            if search.clique.len() == size {
                return Some(search.clique.iter().map(|&vertex| self.names[vertex]).collect());
            }
            if search.clique.len() > best {
                (best, improved) = (search.clique.len(), step);
            } else if step - improved > MOVES_PER_START {
                let start = search.random.usize(..self.names.len());
                search.force(start, step);
                best = 0;
            }
            if stop() {
                break;
            }
        }
        None
    }
}

/// Added to the count of a member, which keeps it out of the candidates.
const MEMBER: u16 = 1 << 15;

struct TabuSearch<'a> {
    graph: &'a CliqueFinder,
    clique: Vec<usize>,
    /// For each vertex, the members that it is not adjacent to.
    missing: Vec<u16>,
    /// The step before which a vertex may not come back.
    tabu: Vec<u64>,
    random: fastrand::Rng,
}

impl<'a> TabuSearch<'a> {
    fn new(graph: &'a CliqueFinder, seed: u64) -> Self {
        let vertices = graph.names.len();
        Self {
            graph,
            clique: Vec::new(),
            missing: vec![0; vertices],
            tabu: vec![0; vertices],
            random: fastrand::Rng::with_seed(seed),
        }
    }

    fn step(&mut self, step: u64) {
        let (counts, tabu) = (&self.missing, &self.tabu);
        let allowed =
            |missing: u16| (0..counts.len()).filter(move |&vertex| counts[vertex] == missing && tabu[vertex] <= step);
        let chosen = match allowed(0).next() {
            Some(vertex) => vertex,
            None => {
                let mut candidates: Vec<usize> = allowed(1).collect();
                if candidates.is_empty() || self.random.u8(..100) == 0 {
                    candidates = (2..6)
                        .map(|missing| allowed(missing).collect())
                        .find(|found: &Vec<usize>| !found.is_empty())
                        .unwrap_or_default();
                }
                match candidates.len() {
                    0 => self.random.usize(..self.missing.len()),
                    count => candidates[self.random.usize(..count)],
                }
            }
        };
        self.force(chosen, step);
    }

    /// Makes `vertex` a member, and drops those that are not adjacent to it.
    fn force(&mut self, vertex: usize, step: u64) {
        if self.missing[vertex] >= MEMBER {
            return;
        }
        let row = self.graph.row(vertex);
        if self.missing[vertex] > 0 {
            for dropped in self.clique.extract_if(.., |member| row[*member] == 1) {
                self.missing
                    .iter_mut()
                    .zip(self.graph.row(dropped))
                    .for_each(|(missing, &non_edge)| *missing -= u16::from(non_edge));
                self.missing[dropped] -= MEMBER;
                self.tabu[dropped] = step + 7 + self.random.u64(..10);
            }
        }
        self.missing.iter_mut().zip(row).for_each(|(missing, &non_edge)| *missing += u16::from(non_edge));
        self.missing[vertex] += MEMBER;
        self.clique.push(vertex);
    }
}

#[cfg(test)]
mod tests {
    use super::CliqueFinder;

    /// A random graph of density one half on 120 vertices, with a clique on every tenth.
    fn planted() -> Vec<(u32, u32)> {
        let mut random = fastrand::Rng::with_seed(3);
        let pairs = (0..120).flat_map(|a| (0..a).map(move |b| (a, b)));
        pairs.filter(|(a, b)| random.bool() || (a % 10 == 0 && b % 10 == 0)).collect()
    }

    #[test]
    fn finds_a_planted_clique() {
        let edges = planted();
        let graph = CliqueFinder::core(120, edges.iter().copied(), 12).unwrap();
        let clique = graph.find_clique(12, 2000, 1, || false).unwrap();
        assert_eq!(clique.len(), 12);
        for (position, &a) in clique.iter().enumerate() {
            assert!(clique[..position].iter().all(|&b| edges.contains(&(a.max(b), a.min(b)))));
        }
    }

    #[test]
    fn claims_no_clique_that_is_not_there() {
        let graph = CliqueFinder::core(120, planted().into_iter(), 20).unwrap();
        assert_eq!(graph.find_clique(20, 200, 1, || false), None);
    }

    #[test]
    fn a_sparse_graph_has_no_core() {
        assert!(CliqueFinder::core(100, (1..100).map(|vertex| (vertex - 1, vertex)), 3).is_none());
    }
}
