use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use redirect_core::Walk;
use redirect_sim::{Contender, Report, Simulation, Study, StudyError, Walks};
use redirect_steer::{Controller, ControllerKind, Gains, ResetKind, Room, Situation};

fn square(side: f64) -> Arc<Room> {
    Arc::new(Room::rectangle(side, side).unwrap())
}

fn village_study() -> Study {
    let mut simulation = Simulation::new(square(4.0), ControllerKind::S2c);
    simulation.bake = Some(Arc::new(crate::village()));
    let mut study = Study::new(simulation);
    study
        .contenders
        .push(Contender::from(ControllerKind::Apf).with_reset(ResetKind::Centre));
    study.sweep = vec![square(8.0), square(4.0)];
    study.walks = Walks::generated(3, 100.0, 1);
    study
}

fn run(study: &Study) -> Report {
    study.run(|_| ControlFlow::Continue(())).unwrap()
}

#[test]
fn the_report_is_the_same_on_any_number_of_threads_and_follows_the_seed() {
    let page_on = |threads, study: &Study| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| run(study).to_html())
    };
    let mut study = village_study();
    assert!(page_on(1, &study) == page_on(4, &study));
    let before = run(&study).to_table();
    study.walks = Walks::generated(3, 100.0, 2);
    assert_ne!(run(&study).to_table(), before);
}

#[test]
fn outcomes_add_up_their_runs_and_match_a_single_simulation() {
    let study = village_study();
    let report = run(&study);
    let cases: Vec<_> = report
        .outcomes()
        .iter()
        .map(|o| format!("{} {} {}", o.room_name(), o.label, o.reset))
        .collect();
    assert_eq!(
        cases,
        [
            "4 × 4 m s2c two-to-one",
            "4 × 4 m apf centre",
            "8 × 8 m s2c two-to-one",
            "8 × 8 m apf centre"
        ]
    );
    for outcome in report.outcomes() {
        assert_eq!(
            outcome.runs().map(|(_, run)| run.resets).sum::<usize>(),
            outcome.resets
        );
        assert!((outcome.metres - 300.0).abs() < 0.1);
        assert!(outcome.rate.low < outcome.rate.value && outcome.rate.value < outcome.rate.high);
        assert!(outcome.metres_between_resets(0.1) < outcome.metres_between_resets(0.9));
        for heat in [&outcome.heat, &outcome.room_heat] {
            assert_eq!(
                heat.cells.iter().map(|cell| cell.resets).sum::<usize>(),
                outcome.resets
            );
        }
    }
    let walk = study
        .walks
        .first(study.simulation.bake.as_deref())
        .unwrap()
        .unwrap();
    assert_eq!(
        report.outcomes()[0].runs().next().unwrap().1,
        &study.simulation.run(&walk).unwrap()
    );
}

#[test]
fn the_heat_map_keeps_a_walkway_apart_from_the_street_below() {
    let mut study = village_study();
    let text = "track,t,x,y,z\nbelow,0,0,0,-8\nbelow,8,0,0,-16\nabove,0,-5,3.6,-12.4\nabove,10,5,3.6,-12.4\n";
    study.walks = Walks::Recorded(Walk::parse(text, "walks.csv").unwrap());
    study.simulation.room = square(2.0);
    let report = run(&study);
    let cells = &report.outcomes()[0].heat.cells;
    let is_below = |a: &redirect_sim::HeatCell| {
        cells
            .iter()
            .any(|b| b.centre.with_y(0.0) == a.centre.with_y(0.0) && b.centre.y > a.centre.y + 3.0)
    };
    assert!(cells.iter().any(is_below), "{cells:?}");
}

#[test]
fn progress_reaches_one_and_can_cancel() {
    let (study, shares) = (village_study(), Mutex::new(Vec::new()));
    let note = |share| {
        shares.lock().unwrap().push(share);
        ControlFlow::Continue(())
    };
    study.run(note).unwrap();
    let shares = shares.into_inner().unwrap();
    assert!(shares.iter().any(|share| (0.4..0.6).contains(share)) && shares.last() == Some(&1.0));
    let cancelled = study.run(|share| {
        if share > 0.1 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });
    assert_eq!(cancelled.unwrap_err(), StudyError::Cancelled);
}

#[test]
fn a_failure_names_its_room_and_track() {
    let failure = |study: &Study| {
        study
            .run(|_| ControlFlow::Continue(()))
            .unwrap_err()
            .to_string()
    };
    let mut study = village_study();
    study.walks = Walks::Recorded(
        Walk::parse(
            "track,t,x,z\na,0,0,0\na,9,9,0\nb,0,0,0\nb,1,500,0\n",
            "walks.csv",
        )
        .unwrap(),
    );
    assert!(failure(&study).contains("track b"));
    study.sweep.push(square(0.8));
    assert!(failure(&study).starts_with("room 0.8 × 0.8 m"));
    study.contenders.clear();
    assert!(failure(&study).contains("nothing to simulate"));
}

const MARKUP: &str = r#"<script>alert("x")</script> & 'co'"#;

#[derive(Debug)]
struct OddlyNamed;

impl Controller for OddlyNamed {
    fn name(&self) -> &str {
        MARKUP
    }

    fn steer(&mut self, situation: &Situation) -> Gains {
        situation.gains
    }
}

#[test]
fn the_page_needs_no_other_file_and_names_stay_text() {
    let mut study = village_study();
    study.title = MARKUP.to_owned();
    study
        .contenders
        .push(Contender::custom(|| Box::new(OddlyNamed)));
    let page = run(&study).to_html();
    assert!(
        page.contains(
            "<h1>&lt;script&gt;alert(&quot;x&quot;)&lt;/script&gt; &amp; &#39;co&#39;</h1>"
        )
    );
    for banned in ["<script", "http:", "https:", "src=", "<link", "NaN"] {
        assert!(!page.contains(banned), "{banned}");
    }
    for part in [
        "Metres between resets",
        "How large a room",
        "The real path",
        "Resets in the level",
        "Least clearance",
    ] {
        assert!(page.contains(part), "{part}");
    }
}

#[test]
fn a_walk_that_goes_nowhere_still_gives_a_page() {
    let mut study = Study::new(Simulation::new(square(4.0), ControllerKind::None));
    study.sweep.push(square(5.0));
    for text in ["t,x,z\n0,0,0\n", "t,x,z\n0,0,0\n1,0,-0.5\n"] {
        study.walks = Walks::Recorded(Walk::parse(text, "walk.csv").unwrap());
        let report = run(&study);
        let page = report.to_html() + &report.to_table();
        assert!(
            page.contains("There were no resets")
                && !page.contains("NaN")
                && !page.contains("\"inf")
        );
    }
}

#[test]
fn obstacles_that_overlap_or_stick_out_take_their_floor_once() {
    let outlines =
        "0,0\n6,0\n6,6\n0,6\n\n1,1\n3,1\n3,3\n1,3\n\n2,2\n2,4\n4,4\n4,2\n\n5,5\n8,5\n8,8\n5,8";
    let room = Room::parse(outlines, "furnished").unwrap();
    let mut study = Study::new(Simulation::new(room, ControllerKind::None));
    study.walks = Walks::generated(1, 5.0, 0);
    let report = study.run(|_| ControlFlow::Continue(())).unwrap();
    assert_eq!(report.outcomes()[0].room_name(), "6 × 6 m (28.0 m²)");
}
