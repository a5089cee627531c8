//! Sets each subject's recorded paths beside those of a model that was fitted without them.

use glam::DVec2;
use redirect_core::{Pose, yaw_of};
use redirect_people::{Clip, Departure, FootstepPath, FootstepPlanner, GaitModel, Spread};

use crate::common::{self, Outcome, label, polyline};
use crate::{floor, grid_search};

const SAMPLES: usize = 20;
/// Metres from a turn's apex to the end of the wall that stands in for what was walked round.
const BERTH: f64 = 0.3;

/// A root's path, in a frame where it leads from the origin along −Z.
struct Trail {
    points: Vec<DVec2>,
    /// The points at which steps begin and end.
    footfalls: Vec<usize>,
}

/// One recorded walk, and what the planners make of the same task.
struct Trial {
    recorded: Trail,
    sampled: Vec<Trail>,
    plain: Trail,
    wall_end: Option<DVec2>,
}

pub fn compare() -> Outcome {
    let clips = common::recorded_clips()?;
    if clips.is_empty() {
        return Ok(());
    }
    // The other two subjects wander to and fro, with no goal to plan for.
    for subject in ["16", "07", "35", "02"] {
        let (own, others): (Vec<Clip>, Vec<Clip>) = clips
            .iter()
            .cloned()
            .partition(|clip| common::is_of(clip, subject));
        let model = GaitModel::fit(&others, "")?;
        let mut planner = FootstepPlanner::new(model.clone());
        let trials = (0..)
            .zip(&own)
            .map(|(seed, clip)| trial(&mut planner, clip, seed));
        let trials = trials.collect::<Outcome<Vec<Trial>>>()?;
        println!(
            "subject {subject} left out: {} walks, against a model of {} steps; median (IQR)",
            trials.len(),
            model.step_count()
        );
        report(&trials);
        if subject == "16" {
            draw(&trials)?;
        }
    }
    Ok(())
}

/// The planners are told the ends of the walk, how it was entered, and where its corner was.
fn trial(planner: &mut FootstepPlanner, clip: &Clip, seed: u64) -> Outcome<Trial> {
    let (track, steps) = (clip.track(), clip.steps());
    let (first, last) = steps
        .first()
        .zip(steps.last())
        .ok_or("a clip has no steps")?;
    let (start, end) = (track[first.first_frame], track[last.last_frame]);
    let frame = Pose::new(start.position, yaw_of(end.position - start.position)).inverse();
    let points: Vec<DVec2> = track[first.first_frame..=last.last_frame]
        .iter()
        .map(|pose| frame.transform_point(pose.position))
        .collect();
    let footfalls = [0]
        .into_iter()
        .chain(steps.iter().map(|step| step.last_frame - first.first_frame))
        .collect();
    let goal = frame.transform_point(end.position);

    let apex = *points
        .iter()
        .max_by(|a, b| a.x.abs().total_cmp(&b.x.abs()))
        .ok_or("no points")?;
    let wall_end = (apex.x.abs() > 0.15).then(|| apex.with_x(apex.x - BERTH * apex.x.signum()));
    let tip = wall_end.unwrap_or(apex);
    let inner_column = usize::from(apex.x < 0.0);
    let bake = floor(
        &[-4.0, tip.x, 4.0],
        &[-8.0, tip.y - 0.05, tip.y + 0.05, 3.0],
        |column, row| wall_end.is_some() && (column, row) == (inner_column, 1),
    )?;
    let mesh = bake.mesh();
    let place = |point| mesh.locate(point, None).ok_or("off the floor");
    // Half a second, as the speed swings within each step.
    let speed = if first.from_standing {
        0.0
    } else {
        points[60].length() / (60.0 * clip.frame_time())
    };
    let departure = Departure::new(place(DVec2::ZERO)?, frame.transform(start).yaw, speed);
    let trail = |path: &FootstepPath| Trail {
        points: path
            .samples()
            .iter()
            .map(|sample| sample.location.position)
            .collect(),
        footfalls: [0]
            .into_iter()
            .chain(path.steps().iter().map(|step| step.end))
            .collect(),
    };
    let sampled = planner
        .corridor(mesh, departure, place(goal)?, SAMPLES, seed)?
        .paths
        .iter()
        .map(trail)
        .collect();
    let plain = grid_search::shortest(mesh, DVec2::ZERO, goal, BERTH - 0.05)
        .ok_or("plain A* found no way")?;
    Ok(Trial {
        recorded: Trail { points, footfalls },
        sampled,
        plain: Trail {
            points: plain,
            footfalls: Vec::new(),
        },
        wall_end,
    })
}

impl Trail {
    fn length(&self) -> f64 {
        self.points
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .sum()
    }

    fn step_lengths(&self) -> impl Iterator<Item = f64> {
        self.footfalls
            .windows(2)
            .map(|step| self.points[step[0]].distance(self.points[step[1]]))
    }

    /// For two steps in a row, how far the root bulges from the one's chord to one side plus how
    /// far from the other's to the other side. A steady turn cancels out.
    fn sways(&self) -> impl Iterator<Item = f64> {
        let bulge = |from: usize, to: usize| {
            let [first, middle, last] = [from, from.midpoint(to), to].map(|i| self.points[i]);
            (last - first).normalize_or_zero().perp_dot(middle - first)
        };
        self.footfalls
            .windows(3)
            .map(move |at| (bulge(at[0], at[1]) - bulge(at[1], at[2])).abs())
    }

    /// Points a centimetre apart.
    fn cloud(&self) -> Vec<DVec2> {
        let mut cloud = vec![self.points[0]];
        for &point in &self.points {
            while cloud[cloud.len() - 1].distance(point) >= 0.01 {
                cloud.push(cloud[cloud.len() - 1].move_towards(point, 0.01));
            }
        }
        cloud
    }
}

fn distances(from: &[Trail], to: &[Trail]) -> Vec<f64> {
    let cloud: Vec<DVec2> = to.iter().flat_map(Trail::cloud).collect();
    let nearest = |point: DVec2| {
        cloud
            .iter()
            .map(|other| other.distance_squared(point))
            .fold(f64::MAX, f64::min)
            .sqrt()
    };
    from.iter()
        .flat_map(Trail::cloud)
        .step_by(5)
        .map(nearest)
        .collect()
}

type Pick = fn(&Trial) -> &[Trail];
const RECORDED: Pick = |trial| std::slice::from_ref(&trial.recorded);
const SOURCES: [(&str, Pick); 3] = [
    ("recorded", RECORDED),
    ("footsteps", |trial| &trial.sampled),
    ("plain A*", |trial| std::slice::from_ref(&trial.plain)),
];

fn report(trials: &[Trial]) {
    println!(
        "  {:10}{:>16}{:>16}{:>16}{:>16}{:>16}{:>16}",
        "", "step m", "sway mm", "length m", "over real %", "from real mm", "to real mm"
    );
    for (name, pick) in SOURCES {
        let trails = || trials.iter().flat_map(pick);
        let excess = trials.iter().flat_map(|trial| {
            pick(trial)
                .iter()
                .map(|trail| trail.length() / trial.recorded.length() - 1.0)
        });
        let columns = [
            (Spread::of(trails().flat_map(Trail::step_lengths)), 1.0, 3),
            (Spread::of(trails().flat_map(Trail::sways)), 1e3, 1),
            (Spread::of(trails().map(Trail::length)), 1.0, 2),
            (Spread::of(excess), 100.0, 1),
            (
                Spread::of(
                    trials
                        .iter()
                        .flat_map(|trial| distances(RECORDED(trial), pick(trial))),
                ),
                1e3,
                1,
            ),
            (
                Spread::of(
                    trials
                        .iter()
                        .flat_map(|trial| distances(pick(trial), RECORDED(trial))),
                ),
                1e3,
                1,
            ),
        ];
        let cell = |(spread, unit, digits): (Spread, f64, usize)| {
            let text = format!(
                "{:.digits$} ({:.digits$})",
                spread.median * unit,
                spread.interquartile_range * unit
            );
            format!("{text:>16}")
        };
        println!("  {name:10}{}", columns.map(cell).concat());
    }
}

fn draw(trials: &[Trial]) -> Outcome {
    let mut picture = String::new();
    for (panel, ((name, pick), colour)) in SOURCES
        .into_iter()
        .zip(["#c2452dcc", "#1f6fb2cc", "#555555cc"])
        .enumerate()
    {
        let left = 300.0 * panel as f64;
        picture += &label(left + 120.0, 24.0, name);
        let on_page = |point: DVec2| DVec2::new(left + 150.0, 470.0) + point * 100.0;
        for trial in trials {
            let points = &pick(trial)[0].points;
            let thinned = points
                .iter()
                .step_by(points.len().div_ceil(70))
                .chain(points.last());
            picture += &polyline(thinned.copied().map(on_page), colour, 1.0);
            picture += &trial.wall_end.map_or(String::new(), |end| {
                polyline([on_page(end); 2], "#bbb", 4.0)
            });
        }
    }
    picture += &polyline(
        [DVec2::new(20.0, 480.0), DVec2::new(120.0, 480.0)],
        "#333",
        1.0,
    );
    picture += &label(55.0, 474.0, "1 m");
    common::save_picture("footsteps-left-out.svg", [900, 495], &picture)
}
