//! The minimal solutions in natural numbers of a homogeneous linear system, after Contejean and Devie (1994): a
//! vector grows by one unit at a time, and only in directions that point its defect back at the origin.

use crate::variant::meter::{Meter, Metered};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

pub(super) type Vector = SmallVec<[u32; 16]>;

/// `columns[j][i]` is the coefficient of unknown `j` in equation `i`. `may_grow(v, j)` says whether `v` with one more
/// of `j` is wanted; whatever lies above an unwanted vector must be unwanted too.
pub(super) fn basis(
    columns: &[Vec<i64>],
    may_grow: impl Fn(&[u32], usize) -> bool,
    meter: &Meter,
) -> Metered<Vec<Vector>> {
    let rows = columns.first().map_or(0, Vec::len);
    let mut frontier: Vec<(Vector, SmallVec<[i64; 2]>)> = vec![(smallvec![0; columns.len()], smallvec![0; rows])];
    let (mut basis, mut seen) = (Vec::<Vector>::new(), FxHashSet::default());
    let mut is_origin = true;
    while !frontier.is_empty() {
        let (mut next, smaller) = (Vec::new(), basis.len());
        for (vector, defect) in &frontier {
            for (j, column) in columns.iter().enumerate() {
                let slope: i64 = defect.iter().zip(column).map(|(a, b)| a * b).sum();
                if !(is_origin || slope < 0) || !may_grow(vector, j) {
                    continue;
                }
                meter.charge(1 + smaller / 16)?;
                let mut grown = vector.clone();
                grown[j] += 1;
                let is_below = |known: &Vector| known[j] == grown[j] && known.iter().zip(&grown).all(|(a, b)| a <= b);
                if basis[..smaller].iter().any(is_below) || !seen.insert(grown.clone()) {
                    continue;
                }
                let defect: SmallVec<_> = defect.iter().zip(column).map(|(a, b)| a + b).collect();
                if defect.iter().all(|&entry| entry == 0) { basis.push(grown) } else { next.push((grown, defect)) }
            }
        }
        seen.clear();
        (frontier, is_origin) = (next, false);
    }
    Ok(basis)
}
