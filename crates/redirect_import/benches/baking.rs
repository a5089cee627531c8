//! Times baking from a navmesh, and measures how it grows with the level.
//!
//! Iron Harvest is read from the folder that `REDIRECT_CORPUS` names, and left out without it.

#[path = "../../redirect_map/tests/support/levels.rs"]
mod levels;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::Instant;

use redirect_import::Level;
use redirect_map::{Bake, Design, RawNavmesh, WalkableMesh};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const PASSES: usize = 5;

struct Case {
    name: &'static str,
    navmesh: RawNavmesh,
    design: Design,
    file: String,
    /// The best times so far, in milliseconds.
    baking: f64,
    loading: f64,
}

fn main() -> Result<()> {
    let village = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../assets/village.glb");
    let design = Design::load(Design::path_beside(&village))?;
    let navmesh = Level::load(&village)?
        .floor(&design, None)?
        .navmesh()
        .clone();
    let mut cases = vec![Case::new("village", navmesh, &design)?];

    let mut design = Design::default();
    design.source.navmesh = true;
    let corpus = std::env::var_os("REDIRECT_CORPUS").unwrap_or_default();
    let map = Path::new(&corpus).join("navmeshes/iron_harvest.obj");
    if map.exists() {
        let level = Level::load(map)?;
        let navmesh = level.navmesh(&design.source, None)?;
        cases.push(Case::new("Iron Harvest", navmesh, &design)?);
    }
    cases.push(Case::new("small town", levels::town(14, 15), &design)?);
    cases.push(Case::new("large town", levels::town(46, 46), &design)?);

    // Taking turns spreads a busy spell of the machine over all levels.
    for _ in 0..PASSES {
        cases.iter_mut().for_each(Case::time);
    }
    println!("level           vertices  bake ms  peak MiB  file KiB  load ms");
    let costs = cases.iter().map(Case::report).collect::<Result<Vec<_>>>()?;
    let large = cases.len() - 1;
    for index in 1..large {
        let [time, memory, file] = [0, 1, 2].map(|i| costs[large][i] / costs[index][i]);
        let name = cases[index].name;
        println!("large town over {name}: time {time:.1}, memory {memory:.1}, file {file:.1}");
    }
    Ok(())
}

impl Case {
    fn new(name: &'static str, navmesh: RawNavmesh, design: &Design) -> Result<Self> {
        Ok(Self {
            name,
            file: Bake::build(&navmesh, design)?.to_ron(),
            navmesh,
            design: design.clone(),
            baking: f64::INFINITY,
            loading: f64::INFINITY,
        })
    }

    fn bake(&self) {
        drop(black_box(Bake::build(&self.navmesh, &self.design)));
    }

    fn time(&mut self) {
        self.baking = self.baking.min(milliseconds(|| self.bake()));
        let load = || drop(black_box(Bake::from_bytes(self.file.as_bytes(), self.name)));
        self.loading = self.loading.min(milliseconds(load));
    }

    /// Prints a row, and gives its time, memory and file size.
    fn report(&self) -> Result<[f64; 3]> {
        let mut exact = self.design.clone();
        exact.settings.exact = true;
        let vertices = WalkableMesh::build(&self.navmesh, &exact)?.vertices().len();
        let memory = allocation_counter::measure(|| self.bake()).bytes_max as f64 / 1_048_576.0;
        let (name, time, load) = (self.name, self.baking, self.loading);
        let file = self.file.len() as f64 / 1024.0;
        println!("{name:<15} {vertices:>8} {time:>8.1} {memory:>9.1} {file:>9.0} {load:>8.1}");
        Ok([time, memory, file])
    }
}

fn milliseconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e3
}
