//! Cartesian products.

/// Every way to take one item from each list.
pub(crate) fn product<T: Copy>(lists: &[Vec<T>]) -> impl Iterator<Item = Vec<T>> {
    let count = lists.iter().fold(1, |count: usize, list| count.saturating_mul(list.len()));
    (0..count).map(move |mut number| {
        let digit = |list: &Vec<T>| {
            let item = list[number % list.len()];
            number /= list.len();
            item
        };
        lists.iter().map(digit).collect()
    })
}
