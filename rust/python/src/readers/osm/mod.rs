//! An OpenStreetMap extract to flat arrays, and a dictionary of tags for each object.

mod objects;
mod pbf;
mod xml;

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::PathBuf;

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};
use relnet_core::Error;

use crate::control::Control;
use objects::{Lists, Objects, SEPARATOR, Size, Tagged, Wanted};

const MOST_TAG_BYTES: usize = 1_000_000_000;
/// Real XML unpacks to 10 or 20 times its size. A small file may unpack to the second figure.
const MOST_PACKING: u64 = 100;
const LEAST_UNPACKED_BYTES: u64 = 100_000_000;

/// The nodes with tags, the ways or the relations of an extract, in the order of the file.
#[pyclass(frozen, get_all, module = "relnet._core")]
pub struct OsmObjects {
    ids: Py<PyArray1<i64>>,
    tags: Py<PyList>,
    nodes: Py<PyArray1<i64>>,
    node_counts: Py<PyArray1<isize>>,
    coordinates: Py<PyArray1<f64>>,
    ways: Vec<Vec<i64>>,
}

/// The points, ways and relations that have some keys or tags, and the ways of those relations.
#[pyfunction]
#[allow(clippy::too_many_arguments)]
pub fn read_osm(
    py: Python<'_>,
    control: &Control,
    source: String,
    path: PathBuf,
    node_keys: Vec<String>,
    way_keys: Vec<String>,
    relation_tags: Vec<(String, String)>,
    most_objects: usize,
    most_nodes: usize,
) -> PyResult<(OsmObjects, OsmObjects, OsmObjects)> {
    let wanted = Wanted { node_keys, way_keys, relation_tags, way_ids: vec![] };
    let [points, ways, relations] = control.run(py, |control| {
        let reading = Reading { path, control, most_objects, most_nodes };
        let mut found = reading.with_members(&wanted).map_err(|fault| fault.about(&source))?;
        found.sort_locations();
        let at = [&found.points.ids, &found.ways.nodes.items, &found.relations.nodes.items];
        let [points, ways, relations] = at.map(|nodes| found.coordinates(nodes));
        Ok([(found.points, points), (found.ways, ways), (found.relations, relations)])
    })?;
    Ok((converted(py, points)?, converted(py, ways)?, converted(py, relations)?))
}

/// Why a file was not read.
enum Fault {
    Damaged(String),
    TooLarge(usize, &'static str),
    /// It unpacks to more than so many bytes.
    Swollen(u64, &'static str),
}

impl<E: Into<Box<dyn std::error::Error>>> From<E> for Fault {
    fn from(cause: E) -> Self {
        Self::Damaged(cause.into().to_string())
    }
}

impl Fault {
    /// After Ctrl-C no one sees this error.
    fn about(self, source: &str) -> Error {
        Error::Input(match self {
            Self::Damaged(cause) => format!(
                "{source} can't be read as an OpenStreetMap extract ({:.300}). It is truncated, \
                 damaged or of another format. If a download broke off, fetch it again.",
                cause.replace(char::is_control, " ")
            ),
            Self::TooLarge(most, what) => format!(
                "{source} has over {} million {what}, which is the limit. Cut out a smaller \
                 region, as with `osmium extract`.",
                most as f64 / 1e6
            ),
            Self::Swollen(most, what) => format!(
                "{source} has over {} MB {what}, which is the limit. No real extract has, so the \
                 file may be damaged.",
                most / 1_000_000
            ),
        })
    }
}

struct Reading<'a> {
    path: PathBuf,
    control: &'a relnet_core::Control,
    most_objects: usize,
    most_nodes: usize,
}

impl Reading<'_> {
    /// A relation comes after its ways, so those that had no wanted key take a second look.
    fn with_members(&self, wanted: &Wanted) -> Result<Objects, Fault> {
        let (mut found, ranges) = self.read(wanted, |_| true)?;
        let mut way_ids = found.relations.ways.items.clone();
        if !way_ids.is_empty() {
            way_ids.sort_unstable();
            let in_block = |block: usize| {
                let range = ranges.get(block).and_then(Option::as_ref);
                range.is_some_and(|range| way_ids.iter().any(|way| range.contains(way)))
            };
            let members = Wanted { way_ids: way_ids.clone(), ..Wanted::default() };
            let (mut more, _) = self.read(&members, in_block)?;
            let mut used = more.ways.nodes.items.clone();
            used.sort_unstable();
            more.locations.retain(|node| used.binary_search(&node.0).is_ok());
            found.append(more);
        }
        Ok(found)
    }

    fn read(
        &self,
        wanted: &Wanted,
        chosen: impl Fn(usize) -> bool,
    ) -> Result<(Objects, pbf::WayRanges), Fault> {
        let extension = self.path.extension().unwrap_or_default().to_ascii_lowercase();
        let text: Box<dyn Read> = match extension.to_str() {
            Some("pbf") => return pbf::read(self, wanted, chosen),
            Some("gz") => Box::new(MultiGzDecoder::new(self.open()?)),
            Some("bz2") => Box::new(MultiBzDecoder::new(self.open()?)),
            _ => Box::new(self.open()?),
        };
        let most = LEAST_UNPACKED_BYTES.max(MOST_PACKING * self.path.metadata()?.len());
        let mut text = text.take(most);
        let found = xml::read(self, &mut text, wanted);
        if text.limit() == 0 {
            return Err(Fault::Swollen(most, "of text packed into a hundredth of that or less"));
        }
        Ok((found?, vec![]))
    }

    fn open(&self) -> io::Result<BufReader<Watched<'_>>> {
        let file = File::open(&self.path)?;
        let size = file.metadata()?.len().max(1);
        Ok(BufReader::with_capacity(
            1 << 16,
            Watched { file, size, done: 0, control: self.control },
        ))
    }

    fn check_size(&self, size: Size) -> Result<(), Fault> {
        if size.objects > self.most_objects {
            Err(Fault::TooLarge(self.most_objects, "roads and other objects to read"))
        } else if size.locations.max(size.members) > self.most_nodes {
            Err(Fault::TooLarge(self.most_nodes, "nodes"))
        } else if size.tag_bytes > MOST_TAG_BYTES {
            Err(Fault::TooLarge(MOST_TAG_BYTES, "bytes of tags"))
        } else {
            Ok(())
        }
    }
}

/// A file that reports how much of it has been read.
struct Watched<'a> {
    file: File,
    size: u64,
    done: usize,
    control: &'a relnet_core::Control,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.done += count;
        self.control.report(self.done as f64 / self.size as f64);
        Ok(count)
    }
}

fn converted(py: Python<'_>, (found, coordinates): (Tagged, Vec<f64>)) -> PyResult<OsmObjects> {
    let counts: Vec<_> = found.nodes.counts.iter().map(|&count| count as isize).collect();
    Ok(OsmObjects {
        ids: found.ids.into_pyarray(py).unbind(),
        tags: dictionaries(py, &found.tags)?.unbind(),
        nodes: found.nodes.items.into_pyarray(py).unbind(),
        node_counts: counts.into_pyarray(py).unbind(),
        coordinates: coordinates.into_pyarray(py).unbind(),
        ways: found.ways.iter().map(<[i64]>::to_vec).collect(),
    })
}

/// Objects with the same tags share one dictionary, and equal texts are one string.
fn dictionaries<'py>(py: Python<'py>, tags: &Lists<u8>) -> PyResult<Bound<'py, PyList>> {
    let (list, mut made, mut strings) = (PyList::empty(py), HashMap::new(), HashMap::new());
    for text in tags.iter() {
        py.check_signals()?;
        let dictionary = made.entry(text).or_insert_with(|| PyDict::new(py));
        if dictionary.is_empty() {
            let mut parts = text.split(|&byte| byte == SEPARATOR).map(|part| {
                let new = || PyString::new(py, String::from_utf8_lossy(part).trim());
                strings.entry(part).or_insert_with(new).clone()
            });
            while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
                dictionary.set_item(key, value)?;
            }
        }
        list.append(&*dictionary)?;
    }
    Ok(list)
}
