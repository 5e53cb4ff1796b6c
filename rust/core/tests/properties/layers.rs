//! Modules use only those before them, so they form no circle.

use std::fs;
use std::path::Path;

const CORE: &str = "error control random parallel heap number network field sampling reduce sweep flow \
                    cut_tree objective access search classic cells";
const SWEEP: &str =
    "once engine order state dispatch forecast prepared staged exact bounds estimate diagram";

/// The code of a file, or of all files below a folder, without comments.
fn code(path: &Path) -> String {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| code(&entry.unwrap().path())).collect();
    }
    let text = fs::read_to_string(path).unwrap();
    text.lines().flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect()
}

/// Checks the modules in `folder`, which name each other by paths that start with `prefix`.
fn check(folder: &str, prefix: &str, layers: &str, from_the_root: &[&str]) {
    let layers: Vec<_> = layers.split_whitespace().collect();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if ["lib", "mod"].contains(&name) {
            continue;
        }
        let own = layers.iter().position(|&layer| layer == name);
        let allowed = &layers[..=own.unwrap_or_else(|| panic!("{name} is in no layer"))];
        let code = code(&path);
        let top = if path.is_dir() { &self::code(&path.join("mod.rs")) } else { &code };
        let climbs = top.contains("super::") || code.contains("super::super");
        assert!(!climbs, "{name} must name other modules from {prefix}");
        for rest in code.split(prefix).skip(1) {
            let listed = rest.strip_prefix('{').map(|list| list.split('}').next().unwrap());
            for used in listed.map_or(vec![rest], |list| list.split(',').collect()) {
                let used = used.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next();
                let used = used.unwrap();
                assert!(
                    allowed.contains(&used) || from_the_root.contains(&used),
                    "{name} uses {used}"
                );
            }
        }
    }
}

#[test]
fn the_core_has_no_circle() {
    check("src", "crate::", CORE, &["Control", "Error", "Result"]);
}

#[test]
fn the_sweep_has_no_circle() {
    check("src/sweep", "crate::sweep::", SWEEP, &[]);
}
