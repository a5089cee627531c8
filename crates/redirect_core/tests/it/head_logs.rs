//! One synthetic walk, written as other tools would write it, must read as the same walk.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::{DQuat, EulerRot};
use redirect_core::{
    Assumption, Axes, Axis, DVec2, Unit, Walk, WalkColumn, WalkFormat, WalkLog, direction_of,
    wrap_angle,
};
use redirect_files::decode_text;

use crate::mutation::mutants;

const RATE: f64 = 50.0;
const PACE: f64 = 0.7;

/// A head in this project's axes and units.
#[derive(Clone, Copy)]
struct Head {
    t: f64,
    x: f64,
    y: f64,
    z: f64,
    yaw: f64,
}

impl Head {
    /// The head also nods and tilts.
    fn rotation(self) -> DQuat {
        DQuat::from_euler(
            EulerRot::YXZ,
            self.yaw,
            0.5 * self.t.sin(),
            0.2 * self.t.cos(),
        )
    }
}

/// Forty seconds along `course`, while the head looks `glance` radians to either side.
fn heads(course: impl Fn(f64) -> f64, glance: f64) -> Vec<Head> {
    let mut place = DVec2::new(2.0, -3.0);
    let head = |frame: u32| {
        let t = f64::from(frame) / RATE;
        place += direction_of(course(t)) * PACE / RATE;
        let (y, yaw) = (
            1.7 + 0.02 * (11.0 * t).sin(),
            course(t) + glance * (1.3 * t).sin(),
        );
        Head {
            t,
            x: place.x,
            y,
            z: place.y,
            yaw,
        }
    };
    (0..=2000).map(head).collect()
}

/// It turns through more than a full circle.
fn winding() -> Vec<Head> {
    heads(|t| 0.2 * t + (0.4 * t).sin(), 0.5)
}

fn csv<const N: usize>(header: &str, heads: &[Head], row: impl Fn(Head) -> [f64; N]) -> String {
    let line = |head: &Head| row(*head).map(|value| value.to_string()).join(",") + "\n";
    format!("{header}\n{}", heads.iter().map(line).collect::<String>())
}

fn read(text: &str) -> WalkLog {
    read_as(text, &WalkFormat::default())
}

fn read_as(text: &str, format: &WalkFormat) -> WalkLog {
    WalkLog::parse(text, "log.csv", format).unwrap()
}

fn message(text: &str) -> String {
    Walk::parse(text, "log.csv").unwrap_err().to_string()
}

#[track_caller]
fn assert_follows(log: &WalkLog, heads: &[Head]) {
    let (walk, told) = (&log.walks[0], &log.assumptions);
    assert_eq!(walk.samples().len(), heads.len(), "{told:?}");
    for (sample, head) in walk.samples().iter().zip(heads) {
        let is_right = (sample.t - walk.start_time() - head.t).abs() < 1e-4
            && sample.position.distance(DVec2::new(head.x, head.z)) < 1e-9
            && (!walk.has_yaw() || wrap_angle(sample.yaw - head.yaw).abs() < 1e-6);
        assert!(is_right, "{sample:?} should face {}; {told:?}", head.yaw);
    }
}

#[track_caller]
fn assert_told(log: &WalkLog, assumption: Assumption) {
    assert!(
        log.assumptions.contains(&assumption),
        "{:?}",
        log.assumptions
    );
}

fn unity_yaw(head: Head) -> f64 {
    (-head.yaw).to_degrees().rem_euclid(360.0)
}

#[test]
fn a_unity_log_is_mirrored_and_in_degrees() {
    for heads in [winding(), winding()[..20].to_vec()] {
        let header = "time,pos_x,pos_y,pos_z,rot_x,rot_y,rot_z";
        let log = read(&csv(header, &heads, |h| {
            [h.t + 31.0, h.x, h.y, -h.z, 350.0, unity_yaw(h), 2.0]
        }));
        assert_follows(&log, &heads);
        assert_told(&log, Assumption::Axes(Axes::UNITY));
        assert_told(&log, Assumption::Unit(Unit::Degrees));
        assert!(log.walks[0].has_yaw());
        assert_eq!(log.walks[0].samples()[5].y, Some(0.0));
    }
}

#[test]
fn the_motion_tells_the_handedness_whatever_the_names() {
    let heads = winding();
    for header in [
        "UnixTime(ms),PosX,PosY,PosZ,OrientX,OrientY,OrientZ,OrientW",
        "timestamp,position.x,position.y,position.z,rotation.x,rotation.y,rotation.z,rotation.w",
        "TimeMs,HeadPosX,HeadPosY,HeadPosZ,HeadQuatX,HeadQuatY,HeadQuatZ,HeadQuatW",
        "t,x,y,z,qx,qy,qz,qw",
    ] {
        for (axes, sign) in [(Axes::OPENXR, 1.0), (Axes::UNITY, -1.0)] {
            let log = read(&csv(header, &heads, |h| {
                let q = h.rotation();
                [
                    1.6e12 + 1e3 * h.t,
                    h.x,
                    h.y,
                    sign * h.z,
                    sign * q.x,
                    sign * q.y,
                    q.z,
                    q.w,
                ]
            }));
            assert_follows(&log, &heads);
            assert!(log.walks[0].has_yaw());
            assert_told(&log, Assumption::Axes(axes));
            assert_told(&log, Assumption::Unit(Unit::Milliseconds));
        }
    }
}

#[test]
fn the_head_is_found_among_hands() {
    let heads = winding();
    let header = "LeftHandPosX,LeftHandPosZ,Time,hmd_pos_x_cm,hmd_pos_z_cm,hand_yaw,Head Yaw [deg]";
    let log = read(&csv(header, &heads, |h| {
        [1.0, 2.0, h.t, 1e2 * h.x, 1e2 * h.z, 0.0, h.yaw.to_degrees()]
    }));
    assert_follows(&log, &heads);
    assert_told(&log, Assumption::Unit(Unit::Centimetres));
    assert!(log.walks[0].has_yaw());
}

#[test]
fn euler_angles_in_the_order_of_three_js_are_read() {
    let heads = winding();
    let log = read(&csv("time,px,py,pz,rot_x,rot_y,rot_z", &heads, |h| {
        let (x, y, z) = h.rotation().to_euler(EulerRot::XYZ);
        [h.t, h.x, h.y, h.z, x, y, z]
    }));
    assert_follows(&log, &heads);
    assert_told(&log, Assumption::EulerOrderXyz);
}

#[test]
fn degrees_are_known_whether_or_not_they_wrap() {
    let nearly_straight = heads(|t| 0.08 * (0.3 * t).sin(), 0.0);
    let straight = heads(|_| FRAC_PI_2, 0.0);
    let glancing = heads(|_| 0.0, 0.4);
    for heads in [winding(), nearly_straight, straight, glancing] {
        for wrap in [|yaw| yaw, wrap_angle, |yaw: f64| yaw.rem_euclid(TAU)] {
            let log = read(&csv("t,x,z,yaw", &heads, |h| {
                [h.t, h.x, h.z, wrap(h.yaw).to_degrees()]
            }));
            assert_follows(&log, &heads);
            assert_eq!(log.assumptions, [Assumption::Unit(Unit::Degrees)]);
        }
    }
    assert_eq!(
        read("t,x,z,yaw\n0,0,0,0\n1,-1,0,90\n").walks[0].at(1.0).yaw,
        FRAC_PI_2
    );
}

#[test]
fn plain_files_are_taken_at_their_word() {
    let with_yaw = |heads: Vec<Head>, yaw: fn(Head) -> f64| -> Vec<Head> {
        heads
            .into_iter()
            .map(|h| Head { yaw: yaw(h), ..h })
            .collect()
    };
    for heads in [
        winding(),
        heads(|t| 1.5 * t, 0.3),
        with_yaw(winding(), |h| h.yaw + 10.0 * TAU),
        with_yaw(winding(), |h| h.yaw + TAU / 2.0),
        with_yaw(heads(|_| 0.0, 0.0), |h| 2.0 * h.t),
    ] {
        let log = read(&csv("t,x,y,z,yaw", &heads, |h| {
            [h.t + 1.7e9, h.x, h.y, h.z, h.yaw]
        }));
        assert_follows(&log, &heads);
        assert_eq!(
            (log.assumptions, log.walks[0].samples()[0].y),
            (vec![], Some(1.7))
        );
    }
    let along_the_grid = csv("t,x,z", &winding(), |h| {
        [5.0 * h.t, (h.t * RATE).round() / 10.0, 0.0]
    });
    let stairs = csv("t,x,y,z", &winding(), |h| [h.t, 0.5 * h.t, 0.3 * h.t, 1.5]);
    for text in [
        &along_the_grid,
        &stairs,
        "t,x,y,z\n0,0,0,0\n5,5,0,0\n8,5,3,0\n13,10,3,0\n",
        "t,x,z\n0,0,0\n600,5,0\n605,10,0\n",
        "t,x,z,heading,qx,qy,qz,qw\n0,0,0,north,0,0,0,0\n1,1,0,east,0,0,0,0\n",
    ] {
        assert_eq!(read(text).assumptions, [], "{text}");
    }
}

#[test]
fn a_glitch_among_radians_does_not_make_them_degrees() {
    let glitch = |h: Head| if h.t == 2.0 { 900.0 } else { wrap_angle(h.yaw) };
    let text = csv("t,x,z,yaw", &winding(), |h| [h.t, h.x, h.z, glitch(h)]);
    assert!(message(&text).contains("line 102: `yaw` leaps"));
}

#[test]
fn the_unit_of_time_follows_from_the_clock_or_the_pace() {
    let heads = winding();
    for (unit, per_second, start) in [
        (Unit::Milliseconds, 1e3, 0.0),
        (Unit::Microseconds, 1e6, 5e6),
        (Unit::Nanoseconds, 1e9, 0.0),
        (Unit::Nanoseconds, 1e9, 1.7e18),
        (Unit::Ticks, 1e7, 6.38e17),
    ] {
        let log = read(&csv("t,x,z", &heads, |h| {
            [start + per_second * h.t, h.x, h.z]
        }));
        assert_follows(&log, &heads);
        assert_eq!(log.assumptions, [Assumption::Unit(unit)]);
    }
    assert_eq!(
        read("t,x,z\n0,0,0\n4000,4,0\n9000,4,5\n").walks[0].duration(),
        9.0
    );
    let frames = csv("t,x,z", &heads, |h| [(h.t * RATE).round(), h.x, h.z]);
    assert_eq!(read(&frames).assumptions, [Assumption::DoubtfulSeconds]);
}

#[test]
fn repeated_times_are_spaced_evenly() {
    let heads = winding();
    let now_and_then = |t: f64| {
        if t % 7.0 == 5.0 {
            ((t * RATE).round() - 1.0) / RATE
        } else {
            t
        }
    };
    for (clock, rows) in [(now_and_then as fn(f64) -> f64, 6), (f64::floor, 1960)] {
        let log = read(&csv("t,x,z,yaw", &heads, |h| [clock(h.t), h.x, h.z, h.yaw]));
        assert_follows(&log, &heads);
        assert_eq!(log.assumptions, [Assumption::RepeatedTimes(rows)]);
    }
    let two_people = "t,x,z\n0,0,0\n0,3,0\n1,0,1\n1,3,1\n2,0,2\n2,3,2\n";
    assert!(message(two_people).contains("line 3: rows of one time leap"));
}

#[test]
fn z_is_up_where_y_cannot_be() {
    let heads = winding();
    let heights: [fn(Head) -> f64; 3] = [|h| h.y, |_| 0.0, |h| 10.0 + h.y + 0.1 * h.t];
    for height in heights {
        let log = read(&csv("t,x,y,z,yaw", &heads, |h| {
            [h.t, h.x, -h.z, height(h), h.yaw]
        }));
        assert_follows(&log, &heads);
        assert_told(&log, Assumption::Axes(Axes::BLENDER));
    }
    let from_x = read(&csv("t,x,y,z,yaw", &heads, |h| {
        [h.t, h.x, -h.z, h.y, h.yaw + FRAC_PI_2]
    }));
    assert_follows(&from_x, &heads);
    let gentle = csv("t,x,y,z", &heads, |h| [h.t, h.t, 0.3 * h.t, h.y]);
    assert_eq!(read(&gentle).assumptions, [Assumption::DoubtfulUp]);
}

#[test]
fn squats_on_the_spot_are_no_walk_along_y() {
    let text = csv("t,x,y,z", &winding(), |h| {
        [h.t, 0.0, 1.3 + 0.4 * h.t.sin(), 1.5]
    });
    assert_eq!(read(&text).walks[0].length(), 0.0);
}

#[test]
fn three_parts_of_a_quaternion_are_no_angles() {
    let text = "time,px,pz,OrientX,OrientY,OrientZ\n0,0,0,0,0.5,0\n1,1,0,0,0.5,0\n";
    assert!(!read(text).walks[0].has_yaw());
}

#[test]
fn a_head_upstairs_is_over_its_own_floor() {
    let text = csv("time,pos_x,pos_y,pos_z", &winding(), |h| {
        [h.t, h.x, h.y + 3.0, h.z]
    });
    let floor = |format| read_as(&text, &format).walks[0].samples()[0].y.unwrap();
    assert!((floor(WalkFormat::default()) - 3.1).abs() < 1e-9);
    assert!((floor(WalkFormat::default().with_eye_height(1.7)) - 3.0).abs() < 1e-9);
}

#[test]
fn rounded_positions_keep_their_length_and_pace() {
    for (cells, every) in [(10.0, 1), (10.0, 5), (100.0, 1)] {
        for heads in [winding(), heads(|_| 0.1, 0.0), heads(|_| 0.0, 0.0)] {
            let heads: Vec<_> = heads.into_iter().step_by(every).collect();
            let round = |metres: f64| (metres * cells).round() / cells;
            let text = csv("t,x,z,yaw", &heads, |h| {
                [h.t, round(h.x), round(h.z), h.yaw]
            });
            let log = read(&text);
            assert_eq!(log.assumptions, [Assumption::Rounded(1.0 / cells)]);
            let walk = &log.walks[0];
            assert!(
                (walk.length() / (40.0 * PACE) - 1.0).abs() < 0.015,
                "{}",
                walk.length()
            );
            for t in (10..390).map(|tenths| f64::from(tenths) / 10.0) {
                let speed = walk.at(t).position.distance(walk.at(t + 0.02).position) / 0.02;
                assert!((speed / PACE - 1.0).abs() < 0.25, "{speed} m/s at {t}");
            }
            let exact = read_as(&text, &WalkFormat::default().without_smoothing());
            assert_eq!(exact.walks[0].samples()[9].position.y, round(heads[9].z));
        }
    }
}

#[test]
fn any_layout_can_be_stated() {
    let heads = winding();
    let text = csv("Who,Clock,North,East,Compass", &heads, |h| {
        [
            7.0,
            1e6 * h.t,
            -h.z / 0.3048,
            h.x / 0.3048,
            (FRAC_PI_2 - h.yaw).to_degrees(),
        ]
    });
    assert!(message(&text).contains("no column `t`, `x`, `z`"));
    let titles = [
        ("track", "Who"),
        ("t", "Clock"),
        ("x", "East"),
        ("y", "North"),
        ("yaw", "-Compass"),
    ];
    let mut format = WalkFormat::default()
        .with_axes("x,z,y".parse().unwrap())
        .with_facing(-Axis::X);
    for (column, title) in titles {
        format = format.with_column(column.parse().unwrap(), title);
    }
    for unit in ["us", "ft", "deg"] {
        format = format.with_unit(unit.parse().unwrap());
    }
    let log = read_as(&text, &format);
    assert_follows(&log, &heads);
    assert_eq!((log.walks[0].track(), log.walks[0].has_yaw()), ("7", true));
    assert_eq!(log.assumptions, []);

    let mistyped = WalkLog::parse(
        &text,
        "log.csv",
        &format.with_column(WalkColumn::Yaw, "Compas"),
    );
    assert!(
        mistyped
            .unwrap_err()
            .to_string()
            .contains("no column `Compas`")
    );
    assert!("x,y,-x".parse::<Axes>().is_err());
}

#[test]
fn faults_of_a_head_log_are_named() {
    assert!(message("time,x (yd),z\n0,0,0\n").contains("`x` is in `yd`"));
    let lost = "time,px,pz,qx,qy,qz,qw\n0,0,0,0,0,0,1\n1,0,0,0,0,0,0\n";
    assert!(message(lost).contains("line 3: `qx,qy,qz,qw` is no unit quaternion"));
}

#[test]
fn a_damaged_head_log_gives_valid_walks_or_an_error() {
    let heads: Vec<_> = winding().into_iter().step_by(8).take(50).collect();
    let tenths = |value: f64| (10.0 * value).round() / 10.0;
    let text = csv("time,pos_x,pos_y,pos_z,rot_x,rot_y,rot_z", &heads, |h| {
        [
            1e3 * (2.0 * h.t).floor(),
            h.x,
            h.y,
            -h.z,
            0.0,
            unity_yaw(h),
            0.0,
        ]
        .map(tenths)
    });
    for bytes in mutants(text.as_bytes(), 2000) {
        let walks = decode_text(&bytes, "log.csv").and_then(|text| Walk::parse(&text, "log.csv"));
        for walk in walks.unwrap_or_default() {
            assert!(Walk::new(walk.samples().to_vec()).is_ok(), "{walk:?}");
        }
    }
}
