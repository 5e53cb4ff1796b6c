//! The PBF form. Its blocks are independent, and are decoded in parallel.

use std::cell::Cell;
use std::io::{BufRead, Read};
use std::ops::RangeInclusive;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, Once};

use osmpbf::{Blob, BlobDecode, BlobReader, PrimitiveBlock, RelMemberType, Relation};
use rayon::prelude::*;

use super::objects::{Objects, Size, Tag, Wanted};
use super::{Fault, Reading};

const BLOCKS_AT_ONCE: usize = 64;
/// A block names each text by its number, so a small one could hold any amount.
const MOST_BLOCK_TAG_BYTES: u64 = 200_000_000;
const KNOWN_FEATURES: [&str; 3] = ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays"];

/// The lowest and the highest id of each block's ways.
pub type WayRanges = Vec<Option<RangeInclusive<i64>>>;

/// Reads the blocks whose numbers are `chosen`.
pub fn read(
    reading: &Reading,
    wanted: &Wanted,
    chosen: impl Fn(usize) -> bool,
) -> Result<(Objects, WayRanges), Fault> {
    let mut file = reading.open()?;
    let (mut objects, mut ranges) = (Objects::default(), WayRanges::new());
    let mut blobs = vec![];
    // Each block counts as it is decoded, since those of one batch could fill the memory.
    let total = Mutex::new(Size::default());
    let count = |more| {
        let mut total = total.lock().expect("adding doesn't panic");
        *total += more;
        reading.check_size(*total)
    };
    while !file.fill_buf()?.is_empty() {
        // The library takes a file that ends within a block's length for a whole one.
        let blob = BlobReader::new(file.by_ref()).next().ok_or("it ends within a block")??;
        blobs.push(chosen(ranges.len() + blobs.len()).then_some(blob));
        if blobs.len() == BLOCKS_AT_ONCE || file.fill_buf()?.is_empty() {
            let decoded = blobs.par_drain(..).with_max_len(1).map(|blob| {
                reading.control.check_stop()?;
                let block = blob.map_or(Ok(Default::default()), |blob| decode(&blob, wanted))?;
                count(block.0.size()).map(|()| block)
            });
            for (found, range) in decoded.collect::<Result<Vec<_>, Fault>>()? {
                objects.append(found);
                ranges.push(range);
            }
        }
    }
    if ranges.is_empty() { Err("it is empty".into()) } else { Ok((objects, ranges)) }
}

fn decode(blob: &Blob, wanted: &Wanted) -> Result<(Objects, Option<RangeInclusive<i64>>), Fault> {
    match blob.decode()? {
        BlobDecode::OsmData(block) => {
            let ids = || block.groups().flat_map(|group| group.ways()).map(|way| way.id());
            let range = ids().min().zip(ids().max()).map(|(low, high)| low..=high);
            Ok((objects_of(&block, wanted)?, range))
        }
        BlobDecode::OsmHeader(header) => {
            match header.required_features().iter().find(|f| !KNOWN_FEATURES.contains(&f.as_str()))
            {
                Some(feature) => Err(format!("it needs the feature {feature:?}").into()),
                None => Ok(Default::default()),
            }
        }
        // Skipping it would lose a block of roads without a word.
        BlobDecode::Unknown(kind) => Err(format!("it has a block of the kind {kind:.20?}").into()),
    }
}

fn objects_of(block: &PrimitiveBlock, wanted: &Wanted) -> Result<Objects, Fault> {
    let mut found = Objects::default();
    let mut tags = TagBuffer { strings: block.raw_stringtable(), tags: vec![], bytes: 0 };
    for group in block.groups() {
        for node in group.nodes() {
            found.locate(node.id(), node.nano_lon(), node.nano_lat())?;
            if wanted.node(tags.read(node.raw_tags())?) {
                found.points.push(node.id(), &tags.tags);
            }
        }
        let dense = group.dense_nodes();
        found.locations.reserve(dense.len());
        for node in dense {
            found.locate(node.id(), node.nano_lon(), node.nano_lat())?;
            if wanted.node(tags.read(node.raw_tags().map(|(k, v)| (k as u32, v as u32)))?) {
                found.points.push(node.id(), &tags.tags);
            }
        }
        for way in group.ways() {
            if wanted.way(way.id(), tags.read(way.raw_tags())?) {
                found.ways.push(way.id(), &tags.tags);
                found.ways.nodes.push(way.refs());
                for (node, at) in way.refs().zip(way.node_locations()) {
                    // A node that was absent has a location out of range.
                    found.locate(node, at.nano_lon(), at.nano_lat()).ok();
                }
            }
        }
        for relation in group.relations() {
            if wanted.relation(tags.read(relation.raw_tags())?) {
                let members = members_of(&relation).ok_or("a relation has an unknown member")?;
                let of = |kind| members.iter().filter(move |m| m.0 == kind).map(|m| m.1);
                found.relations.push(relation.id(), &tags.tags);
                found.relations.nodes.push(of(RelMemberType::Node));
                found.relations.ways.push(of(RelMemberType::Way));
            }
        }
    }
    Ok(found)
}

/// The tags of one object at a time.
struct TagBuffer<'a> {
    strings: &'a [Vec<u8>],
    tags: Vec<Tag<'a>>,
    /// Of all the tags so far.
    bytes: u64,
}

impl<'a> TagBuffer<'a> {
    fn read(&mut self, raw: impl Iterator<Item = (u32, u32)>) -> Result<&[Tag<'a>], Fault> {
        let strings = self.strings;
        let text = |at: u32| strings.get(at as usize).ok_or("a tag has no text");
        self.tags.clear();
        for (key, value) in raw {
            let (key, value) = (text(key)?, text(value)?);
            self.bytes += (key.len() + value.len()) as u64;
            if self.bytes > MOST_BLOCK_TAG_BYTES {
                return Err(Fault::Swollen(MOST_BLOCK_TAG_BYTES, "of tags in one block"));
            }
            self.tags.push((key, value));
        }
        Ok(&self.tags)
    }
}

/// The library panics at a member of an unknown type, and gives no way to look first.
fn members_of(relation: &Relation) -> Option<Vec<(RelMemberType, i64)>> {
    thread_local!(static QUIET: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !QUIET.get() {
                usual(info);
            }
        }));
    });
    QUIET.set(true);
    let listed = || relation.members().map(|each| (each.member_type, each.member_id)).collect();
    let members = panic::catch_unwind(AssertUnwindSafe(listed)).ok();
    QUIET.set(false);
    members
}
