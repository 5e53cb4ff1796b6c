//! The objects of an extract that were asked for, whichever form the file has.

use std::ops::AddAssign;

use rayon::prelude::*;

/// Longitude and latitude in units of 1e-7 degrees, as OpenStreetMap stores them.
pub type Location = [i32; 2];
pub type Tag<'a> = (&'a [u8], &'a [u8]);

/// It ends each key and each value, and is in no UTF-8 text.
pub const SEPARATOR: u8 = 0xFF;

/// What to keep, apart from the location of every node.
#[derive(Default)]
pub struct Wanted {
    pub node_keys: Vec<String>,
    pub way_keys: Vec<String>,
    pub relation_tags: Vec<(String, String)>,
    /// Further ways, in order.
    pub way_ids: Vec<i64>,
}

impl Wanted {
    pub fn node(&self, tags: &[Tag]) -> bool {
        has_key(tags, &self.node_keys)
    }

    pub fn way(&self, id: i64, tags: &[Tag]) -> bool {
        has_key(tags, &self.way_keys) || self.way_ids.binary_search(&id).is_ok()
    }

    pub fn relation(&self, tags: &[Tag]) -> bool {
        self.relation_tags.iter().any(|(k, v)| tags.contains(&(k.as_bytes(), v.as_bytes())))
    }
}

fn has_key(tags: &[Tag], keys: &[String]) -> bool {
    tags.iter().any(|(key, _)| keys.iter().any(|wanted| wanted.as_bytes() == *key))
}

/// Lists of any lengths in one buffer.
#[derive(Default)]
pub struct Lists<T> {
    pub items: Vec<T>,
    pub counts: Vec<usize>,
}

impl<T> Lists<T> {
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        let before = self.items.len();
        self.items.extend(list);
        self.counts.push(self.items.len() - before);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[T]> {
        let mut rest = self.items.as_slice();
        self.counts.iter().filter_map(move |&count| rest.split_off(..count))
    }

    fn append(&mut self, other: Self) {
        self.items.extend(other.items);
        self.counts.extend(other.counts);
    }
}

/// The objects of one kind.
#[derive(Default)]
pub struct Tagged {
    pub ids: Vec<i64>,
    pub tags: Lists<u8>,
    /// A way's nodes, or those among a relation's members.
    pub nodes: Lists<i64>,
    /// The ways among a relation's members.
    pub ways: Lists<i64>,
}

impl Tagged {
    pub fn push(&mut self, id: i64, tags: &[Tag]) {
        self.ids.push(id);
        let (text, counts) = (&mut self.tags.items, &mut self.tags.counts);
        let before = text.len();
        for part in tags.iter().flat_map(|&(key, value)| [key, value]) {
            text.extend(part.iter().map(|&byte| byte.min(SEPARATOR - 1)));
            text.push(SEPARATOR);
        }
        counts.push(text.len() - before);
    }

    pub fn append(&mut self, other: Self) {
        self.ids.extend(other.ids);
        self.tags.append(other.tags);
        self.nodes.append(other.nodes);
        self.ways.append(other.ways);
    }
}

#[derive(Default)]
pub struct Objects {
    /// Of every node, since a file need not say beforehand which its roads use.
    pub locations: Vec<(i64, Location)>,
    pub points: Tagged,
    pub ways: Tagged,
    pub relations: Tagged,
}

/// How much some objects hold.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub objects: usize,
    pub locations: usize,
    /// The nodes of ways, and the members of relations.
    pub members: usize,
    pub tag_bytes: usize,
}

impl AddAssign for Size {
    fn add_assign(&mut self, other: Self) {
        self.objects += other.objects;
        self.locations += other.locations;
        self.members += other.members;
        self.tag_bytes += other.tag_bytes;
    }
}

impl Objects {
    pub fn size(&self) -> Size {
        let kinds = [&self.points, &self.ways, &self.relations];
        let total = |count: fn(&Tagged) -> usize| kinds.map(count).iter().sum();
        Size {
            objects: total(|kind| kind.ids.len()),
            locations: self.locations.len(),
            members: total(|kind| kind.nodes.items.len() + kind.ways.items.len()),
            tag_bytes: total(|kind| kind.tags.items.len()),
        }
    }

    pub fn append(&mut self, other: Self) {
        self.locations.extend(other.locations);
        self.points.append(other.points);
        self.ways.append(other.ways);
        self.relations.append(other.relations);
    }

    /// Notes where a node is, from nanodegrees.
    pub fn locate(&mut self, id: i64, longitude: i64, latitude: i64) -> Result<(), String> {
        let [x, y] = [longitude, latitude].map(|nano| nano / 100);
        if x.abs() > 1_800_000_000 || y.abs() > 900_000_000 {
            return Err(format!("node {id} has no valid longitude and latitude"));
        }
        self.locations.push((id, [x as i32, y as i32]));
        Ok(())
    }

    pub fn sort_locations(&mut self) {
        if !self.locations.is_sorted_by_key(|node| node.0) {
            self.locations.par_sort_unstable();
        }
    }

    /// The longitude and latitude of each node; NaN for one that the file lacks.
    ///
    /// The locations must be sorted.
    pub fn coordinates(&self, nodes: &[i64]) -> Vec<f64> {
        const CHUNK: usize = 4096;
        let mut found = vec![f64::NAN; 2 * nodes.len()];
        found.par_chunks_mut(2 * CHUNK).zip(nodes.par_chunks(CHUNK)).for_each(|(found, nodes)| {
            let mut last = 0;
            for (point, &node) in found.as_chunks_mut::<2>().0.iter_mut().zip(nodes) {
                if let Some(at) = self.position(node, last) {
                    *point = self.locations[at].1.map(|units| f64::from(units) / 1e7);
                    last = at;
                }
            }
        });
        found
    }

    /// A way's nodes were mostly made together, so each is sought beside the last one first.
    fn position(&self, node: i64, last: usize) -> Option<usize> {
        const NEAR: usize = 64;
        let all = &self.locations;
        let search = |start: usize, end: usize| {
            all[start..end].binary_search_by_key(&node, |each| each.0).ok().map(|at| start + at)
        };
        search(last.saturating_sub(NEAR), all.len().min(last + NEAR))
            .or_else(|| search(0, all.len()))
    }
}
