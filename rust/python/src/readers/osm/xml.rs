//! The XML form, plain or compressed.

use std::io::{BufReader, Read};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::objects::{Objects, Tag, Wanted};
use super::{Fault, Reading};

/// A compressed file could otherwise fill the memory with one object.
const MOST_OBJECT_BYTES: u64 = 50_000_000;
const MOST_NESTING: usize = 100;

pub fn read(reading: &Reading, text: impl Read, wanted: &Wanted) -> Result<Objects, Fault> {
    let mut reader = Reader::from_reader(BufReader::new(text).take(0));
    reader.config_mut().expand_empty_elements = true;
    let (mut found, mut object) = (Objects::default(), Object::default());
    let (mut buffer, mut depth, mut whole, mut in_remark) = (vec![], 0, false, false);
    loop {
        reading.control.check_stop()?;
        buffer.clear();
        if depth < 2 {
            reader.get_mut().set_limit(MOST_OBJECT_BYTES);
        }
        let event = reader.read_event_into(&mut buffer);
        if reader.get_ref().limit() == 0 {
            return Err(Fault::Swollen(MOST_OBJECT_BYTES, "in one element"));
        }
        match event? {
            Event::Start(element) => {
                depth += 1;
                let name = element.name().into_inner();
                in_remark = name == "remark";
                match depth {
                    1 if name != "osm" => return Err(format!("it is <{name:.40}>").into()),
                    2 => object.start(&element, &mut found)?,
                    3 => object.add_part(&element, &mut found)?,
                    MOST_NESTING => return Err("it is nested too deeply".into()),
                    _ => {}
                }
            }
            Event::End(element) => {
                if depth == 2 {
                    object.finish(element.name().into_inner(), wanted, &mut found);
                    reading.check_size(found.size())?;
                }
                depth -= 1;
                whole = depth == 0;
            }
            // Overpass ends a query that ran out of time with such a remark, in a valid file.
            Event::Text(text) if in_remark && text.contains("error") => {
                return Err(format!("it says {:.200?}", text.trim()).into());
            }
            Event::DocType(text) if text.contains("<!ENTITY") => {
                return Err("it declares an entity".into());
            }
            Event::Eof if whole && depth == 0 => return Ok(found),
            Event::Eof => return Err("it ends before </osm>".into()),
            _ => {}
        }
    }
}

/// The node, way or relation that is being read.
#[derive(Default)]
struct Object {
    /// None for anything else, and for what an editor has marked as deleted.
    id: Option<i64>,
    tags: Vec<(String, String)>,
    nodes: Vec<i64>,
    ways: Vec<i64>,
}

impl Object {
    fn start(&mut self, element: &BytesStart, found: &mut Objects) -> Result<(), Fault> {
        *self = Self::default();
        let name = element.name().into_inner();
        let [id, lon, lat, action, visible] =
            attributes(element, ["id", "lon", "lat", "action", "visible"])?;
        if !matches!(name, "node" | "way" | "relation") || action == "delete" || visible == "false"
        {
            return Ok(());
        }
        let id = *self.id.insert(integer(&id)?);
        if name == "node" { locate(id, &lon, &lat, found) } else { Ok(()) }
    }

    fn add_part(&mut self, element: &BytesStart, found: &mut Objects) -> Result<(), Fault> {
        match element.name().into_inner() {
            "tag" => self.tags.push(attributes(element, ["k", "v"])?.into()),
            "nd" => {
                // Overpass may give a node's location here, and leave the node out.
                let [node, lon, lat] = attributes(element, ["ref", "lon", "lat"])?;
                let node = integer(&node)?;
                self.nodes.push(node);
                locate(node, &lon, &lat, found)?;
            }
            "member" => match attributes(element, ["type", "ref"])? {
                [kind, id] if kind == "node" => self.nodes.push(integer(&id)?),
                [kind, id] if kind == "way" => self.ways.push(integer(&id)?),
                _ => {}
            },
            _ => {}
        }
        Ok(())
    }

    fn finish(&mut self, name: &str, wanted: &Wanted, found: &mut Objects) {
        let Some(id) = self.id else { return };
        let tags: Vec<Tag> = self.tags.iter().map(|(k, v)| (k.as_bytes(), v.as_bytes())).collect();
        match name {
            "node" if wanted.node(&tags) => found.points.push(id, &tags),
            "way" if wanted.way(id, &tags) => {
                found.ways.push(id, &tags);
                found.ways.nodes.push(self.nodes.drain(..));
            }
            "relation" if wanted.relation(&tags) => {
                found.relations.push(id, &tags);
                found.relations.nodes.push(self.nodes.drain(..));
                found.relations.ways.push(self.ways.drain(..));
            }
            _ => {}
        }
    }
}

/// The values of these attributes; empty for one that is absent.
fn attributes<const N: usize>(
    element: &BytesStart,
    names: [&str; N],
) -> Result<[String; N], Fault> {
    let mut values = names.map(|_| String::new());
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute?;
        if let Some(at) = names.iter().position(|&name| name == attribute.key.into_inner()) {
            values[at] = attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned();
        }
    }
    Ok(values)
}

fn integer(text: &str) -> Result<i64, String> {
    text.parse().map_err(|_| format!("found the id {text:.40?}"))
}

fn locate(node: i64, lon: &str, lat: &str, found: &mut Objects) -> Result<(), Fault> {
    if lon.is_empty() && lat.is_empty() {
        return Ok(());
    }
    let nano = |text: &str| match text.parse::<f64>() {
        Ok(degrees) if degrees.abs() <= 180.0 => (degrees * 1e7).round() as i64 * 100,
        _ => i64::MAX,
    };
    Ok(found.locate(node, nano(lon), nano(lat))?)
}
