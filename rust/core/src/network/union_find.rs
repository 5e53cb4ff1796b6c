/// Disjoint sets of the numbers below a given size.
#[derive(Clone, Debug)]
pub struct UnionFind {
    parents: Vec<u32>,
}

impl UnionFind {
    pub fn new(size: usize) -> Self {
        Self { parents: (0..size as u32).collect() }
    }

    /// The smallest member of `item`'s set.
    pub fn find(&mut self, mut item: usize) -> usize {
        while self.parents[item] as usize != item {
            self.parents[item] = self.parents[self.parents[item] as usize];
            item = self.parents[item] as usize;
        }
        item
    }

    /// Joins two sets, and says whether they were apart.
    pub fn join(&mut self, [a, b]: [usize; 2]) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
        a != b
    }
}
