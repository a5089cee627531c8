//! Times prediction along synthetic shortest-route walks, in one pass.

#[path = "../../redirect_map/tests/support/levels.rs"]
mod levels;
mod support;

use std::error::Error;
use std::hint::black_box;
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::Walk;
use redirect_map::{Bake, Design, WalkableMesh};
use redirect_predict::{
    ForecastSource, Learned, Observation, PredictSettings, PredictionGraph, Predictor,
};

use support::{DT, micros, roam, summary, village};

const FRAMES_PER_REFRESH: usize = 50;

fn main() -> Result<(), Box<dyn Error>> {
    let village = village()?;
    let walk = roam(village.mesh(), 2000.0, 1)?;
    println!("microseconds: median / 99th percentile");
    time_walk(
        "village, targets",
        &predictor(&village, ForecastSource::Targets),
        &walk,
    );
    time_walk(
        "village, navgraph",
        &predictor(&village, ForecastSource::NavGraph),
        &walk,
    );
    let mut taught = predictor(&village, ForecastSource::Targets);
    taught.set_learned(Some(Arc::new(Learned::from_walks(
        &village,
        [&roam(village.mesh(), 10_000.0, 2)?],
    ))));
    time_walk("village, 10 km learned", &taught, &walk);
    time_graph(village.mesh());

    // The same walk, which keeps to the smallest town, in each.
    let town =
        |blocks| Bake::build(&levels::town(blocks, blocks), &Design::default()).map(Arc::new);
    let walk = roam(town(4)?.mesh(), 1000.0, 3)?;
    for blocks in [4, 8, 60] {
        let town = town(blocks)?;
        let name = format!(
            "town of {blocks} x {blocks} blocks, {} vertices",
            town.mesh().vertices().len()
        );
        time_walk(&name, &predictor(&town, ForecastSource::Targets), &walk);
    }
    Ok(())
}

fn predictor(bake: &Arc<Bake>, source: ForecastSource) -> Predictor {
    let mut settings = PredictSettings::default();
    settings.source = source;
    let mut predictor = Predictor::new(settings);
    predictor.set_bake(Some(Arc::clone(bake)));
    predictor
}

fn time_walk(name: &str, fresh: &Predictor, walk: &Walk) {
    let (mut predictor, [mut cycles, mut refreshes, mut frames]) =
        (fresh.clone(), [(); 3].map(|()| Vec::new()));
    for (index, sample) in walk.samples().iter().enumerate() {
        let seen = Observation::new(DT, sample.position)
            .with_floor_y(sample.y)
            .with_yaw(sample.yaw);
        let before = predictor.cycles();
        let time = micros(|| predictor.update(&seen));
        if predictor.cycles() > before {
            cycles.push(time);
            continue;
        }
        frames.push(time);
        if index % FRAMES_PER_REFRESH == 0 {
            refreshes.push(micros(|| predictor.refresh()));
        }
    }
    let [cycle, refresh, frame] = [cycles, refreshes, frames].map(summary);
    println!("{name}: cycle {cycle}, refresh {refresh}, other frame {frame}");
}

fn time_graph(mesh: &WalkableMesh) {
    let (mut rng, mut graph) = (Pcg64::seed_from_u64(4), PredictionGraph::default());
    let starts: Vec<_> = (0..1000).map(|_| mesh.sample(rng.random())).collect();
    let time = |&start| {
        micros(|| {
            graph.compute(mesh, start, 20.0);
            (0..graph.nodes().len()).for_each(|node| drop(black_box(graph.path(node))));
        })
    };
    println!(
        "village, 20 m graph with every node's path: {}",
        summary(starts.iter().map(time).collect())
    );
}
