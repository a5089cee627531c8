use glam::Vec3Swizzles;
use redirect_core::Walk;
use redirect_people::{GraphError, MotionLibrary};

fn walk(text: &str) -> Walk {
    Walk::parse(text, "walk.csv").unwrap().remove(0)
}

/// A corner, a pause, and back up a slope, far from the origin and late on the clock.
const ERRAND: &str =
    "t,x,y,z\n50,100,2,-40\n55,105,2,-40\n59,105,2,-36\n62,105,2,-36\n68,105,3,-42\n";

#[test]
fn a_followed_walk_keeps_its_clock_its_place_and_its_heights() {
    let walk = walk(ERRAND);
    let clip = MotionLibrary::synthetic().follow(&walk).unwrap();
    assert!((clip.duration() - 18.0).abs() < 1e-6);
    for tenth in 0..=180 {
        let seconds = f64::from(tenth) / 10.0;
        let (root, sample) = (clip.posture_at(seconds).root, walk.at(50.0 + seconds));
        assert!(root.xz().distance(sample.position) < 0.2, "at {seconds} s");
        assert!((0.8..1.1).contains(&(root.y - sample.y.unwrap())));
    }
}

#[test]
fn planted_feet_slide_less_on_any_storey_and_leave_the_root_alone() {
    let loose = MotionLibrary::synthetic().follow(&walk(ERRAND)).unwrap();
    let planted = loose.clone().with_planted_feet();
    let [before, after] = [&loose, &planted].map(|clip| clip.foot_slide());
    assert!(after < 0.4 * before, "{before} to {after}");
    for (before, after) in loose.frames().iter().zip(planted.frames()) {
        let [before, after] = [before, after].map(|posture| loose.rig().positions(posture));
        assert_eq!(before[0], after[0]);
        assert!(
            before
                .iter()
                .zip(after)
                .all(|(a, b)| a.distance(b) < 0.3 && b.y > a.y - 0.1)
        );
    }
}

#[test]
fn a_moment_or_a_day_is_refused() {
    for text in ["t,x,z\n0,0,0\n", "t,x,z\n0,0,0\n86400,5,0\n"] {
        let refusal = MotionLibrary::synthetic().follow(&walk(text));
        assert!(matches!(refusal, Err(GraphError::WalkDuration { .. })));
    }
}
