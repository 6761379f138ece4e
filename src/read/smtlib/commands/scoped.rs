//! A list that follows `push` and `pop`.

/// Items that go when the scope in which they came is popped.
#[derive(Debug)]
pub(crate) struct Scoped<T>(Vec<(usize, T)>);

impl<T> Default for Scoped<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Scoped<T> {
    pub fn add(&mut self, depth: usize, item: T) {
        self.0.push((depth, item));
    }

    pub fn pop_to(&mut self, depth: usize) {
        while self.0.pop_if(|(made_at, _)| *made_at > depth).is_some() {}
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.0.retain(|(_, item)| keep(item));
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|(_, item)| item)
    }
}
