use std::f64::consts::TAU;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::{DVec2, direction_of};
use redirect_steer::{LoadedRoom, Outline, Room, RoomError, RoomMarker};

/// An L-shaped room with a table, from the first version of the format.
pub fn furnished() -> Room {
    Room::parse(include_str!("fixtures/room_v1.ron"), "room_v1.ron").unwrap()
}

fn corners(pairs: &[(f64, f64)]) -> Vec<DVec2> {
    pairs.iter().map(|&pair| pair.into()).collect()
}

#[test]
fn clearance_is_signed() {
    let room = furnished();
    for (x, z, expected) in [
        (-3.0, 0.0, 1.0),
        (1.7, -2.0, 0.3),
        (2.2, -2.0, -0.2),
        (1.5, 3.0, -1.0),
    ] {
        assert!((room.clearance(DVec2::new(x, z)) - expected).abs() < 1e-12);
    }
}

#[test]
fn the_centre_is_the_clearest_spot() {
    let hall = Room::from_spec("10x4").unwrap();
    assert_eq!((hall.centre(), hall.max_clearance()), (DVec2::ZERO, 2.0));
    assert_eq!(hall.bounds().1, DVec2::new(5.0, 2.0));
    assert!((furnished().max_clearance() - 2.636).abs() < 0.01);
}

#[test]
fn a_free_run_ends_where_the_buffer_begins() {
    let room = furnished();
    let mut rng = Pcg64::seed_from_u64(4);
    for _ in 0..2000 {
        let from = DVec2::new(rng.random_range(-4.0..4.0), rng.random_range(-4.0..4.0));
        let yaw = rng.random_range(0.0..TAU);
        if room.clearance(from) > 0.5 {
            let clearance_at = |metres: f64| room.clearance(from + direction_of(yaw) * metres);
            let run = room.free_run(from, yaw, 0.5);
            assert!((clearance_at(run) - 0.5).abs() < 1e-9);
            assert!((0..20).all(|step| clearance_at(run * f64::from(step) / 20.0) > 0.5));
            assert!(clearance_at(room.distance_along(from, yaw)).abs() < 1e-9);
        }
    }
}

#[test]
fn both_formats_round_trip() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["room.ron", "room.txt"] {
        let path = folder.path().join(name);
        furnished().save(&path).unwrap();
        assert_eq!(
            Room::from_spec(path.to_str().unwrap()).unwrap(),
            furnished()
        );
    }
}

#[test]
fn text_is_read_as_people_write_it() {
    let expected = Room::new(
        corners(&[(0.0, 0.0), (4.5, 0.0), (4.5, 4.0), (0.0, 4.0)]),
        vec![corners(&[(1.0, 1.0), (2.0, 1.0), (2.0, 2.0)])],
    );
    for text in [
        "0,0\n4.5,0\n4.5,4\n0,4\n\n1,1\n2,1\n2,2",
        "\nThe lab\nx,z\n0, 0\n4.5 ,0\n# door\n4.5,4\n0,4\n0,0\n \n\n1,1 // table\n2,1\n2,2\n\n",
        "0;0\n4,5;0\n4,5;4\n0;4\n;\n1;1;\n2;1;\n2;2;\n",
        "0\t0\n4.5\t0\n4.5 4\n\"0\",\"4\"\n,\n1,1\n2,1\n2,2\n",
    ] {
        assert_eq!(Room::parse(text, "lab.txt"), expected, "{text}");
    }
}

#[test]
fn bad_files_name_the_culprit() {
    for (text, culprit) in [
        ("", "no corners"),
        ("0,0\n4,O\n4,4\n", "line 2"),
        ("0,O\n4,0\n4,4\n0,4\n", "line 1"),
        ("0,0\n#DIV/0!,0\n4,4\n0,4\n", "line 2"),
        ("0,0\n\n4,0\n4,4\n0,4\n", "blank line"),
        ("0,0\n4,5,0\n4,4\n", "line 2"),
        ("nan,nan\n4,0\n4,4\n0,4\n", "line 1"),
        ("0,0\n4,0\n4,4\n\n1,1\n2,2\n", "obstacle 1 needs at least 3"),
        ("0,0\n4,4\n4,0\n0,4\n", "crosses itself"),
        ("0,0\n1,1\n2,2\n", "no area"),
        ("0,0\n4000,0\n4000,4000\n", "give metres"),
        ("1,1\n2,1\n2,2\n\n0,0\n4,0\n4,4\n0,4\n", "leave no floor"),
        ("(version: 2, outline: [])", "version 2"),
        (
            "(version: 1, boundary: [(0, 0), (4, 0), (4, 4)], obstacle: [])",
            "obstacle",
        ),
    ] {
        let message = Room::parse(text, "lab").unwrap_err().to_string();
        assert!(
            message.contains(culprit) && message.contains("lab"),
            "{message}"
        );
    }
}

/// A virtual space with a pillar, a furnished room for two users, and a bare room for one.
const OPENRDW2: &str = "3\n\n-40,-40\n40,-40\n40,40\n-40,40\n\n5,5\n6,5\n6,6\n\n//\n\n\
    0,0\n7.5,0\n7.5,4\n0,4\n\n1,1\n3,1\n3,2\n1,2\n\n/\n\n5,1\n0,1\n0,0\n0,1\n\n5,3\n1,0\n9,9\n1,0\n\n//\n\n\
    -4,0\n-1,0\n-1,3\n-4,3\n\n/\n\n-2,2\n0,1\n3,3\n0,1\n\n//\n\n";

#[test]
fn an_openrdw2_file_gives_its_real_space() {
    let padded = OPENRDW2
        .replace(',', ";")
        .replace('.', ",")
        .replace('\n', ";\n");
    for text in [OPENRDW2, &padded, &format!("The lab\n{OPENRDW2}")] {
        let room = Room::parse(text, "lab.txt").unwrap();
        assert_eq!(room.bounds(), (DVec2::ZERO, DVec2::new(7.5, 4.0)));
        assert!((room.floor_area() - 28.0).abs() < 1e-6);
    }
    let commented = Room::parse("//\n0,0\n4,0\n//\n4,4\n", "plain.txt").unwrap();
    assert_eq!(commented.boundary().len(), 3);
}

#[test]
fn a_number_chooses_among_the_rooms_of_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("lab.txt");
    std::fs::write(&path, OPENRDW2).unwrap();
    let load = |suffix: &str| LoadedRoom::from_spec(&format!("{}{suffix}", path.display()));
    assert!(load("").unwrap().note.unwrap().contains("room 1 of 2"));
    assert_eq!(load("#2").unwrap().room.max_clearance(), 1.5);
    for absent in ["#0", "#3"] {
        assert!(
            load(absent)
                .unwrap_err()
                .to_string()
                .contains("among its 2")
        );
    }
    std::fs::write(folder.path().join("lab.txt#2"), "0,0\n1,0\n1,1\n").unwrap();
    assert_eq!(load("#2").unwrap().note, None);
}

/// A SteamVR universe whose walls join these pairs of corners.
fn universe(corners: &[(f64, f64)], walls: &[(usize, usize)], time: &str) -> String {
    let quad = |&(from, to): &(usize, usize)| {
        let ((a, b), (c, d)) = (corners[from], corners[to]);
        [[a, 0.0, b], [a, 2.4, b], [c, 2.4, d], [c, 0.0, d]]
    };
    let quads: Vec<_> = walls.iter().map(quad).collect();
    format!(
        r#"{{"collision_bounds": {quads:?}, "play_area": [1, 1], "time": "{time}",
            "standing": {{"translation": [5, 2, -3], "yaw": 1.1}}, "universeID": "77"}}"#
    )
}

fn chaperone(universes: &[&str]) -> Result<Room, RoomError> {
    let universes = universes.join(",");
    let text =
        format!(r#"{{"jsonid": "chaperone_info", "universes": [{universes}], "version": 5}}"#);
    Room::parse(&text, "chaperone_info.vrchap")
}

const ALCOVE: [(f64, f64); 5] = [
    (-1.0, -1.5),
    (2.0, -1.5),
    (2.0, 1.0),
    (0.5, 0.5),
    (-1.0, 1.0),
];
const IN_ORDER: [(usize, usize); 5] = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)];

#[test]
fn steamvr_walls_are_joined_in_any_order_and_not_moved() {
    let shuffled = [(0, 1), (4, 3), (2, 2), (0, 4), (2, 3), (2, 1)];
    for walls in [&IN_ORDER[..], &shuffled] {
        let room = chaperone(&[&universe(&ALCOVE, walls, "")]);
        assert_eq!(room, Room::new(corners(&ALCOVE), Vec::new()));
    }
}

#[test]
fn the_latest_universe_with_walls_is_the_room() {
    let old = universe(
        &ALCOVE,
        &[(0, 1), (1, 2), (2, 0)],
        "Wed Sep 30 18:00:00 2020",
    );
    let new = universe(&ALCOVE, &IN_ORDER, "Tue Dec  1 09:00:00 2020");
    let standing = universe(&[], &[], "Fri Jan  1 09:00:00 2021");
    let room = chaperone(&[&old, &new, &standing, "{}"]).unwrap();
    assert_eq!(room.boundary().len(), 5);
    assert_eq!(chaperone(&[&standing]), Room::rectangle(1.0, 1.0));
}

#[test]
fn incomplete_rooms_of_other_tools_are_refused() {
    let cut = |at: &str| Room::parse(&OPENRDW2[..OPENRDW2.find(at).unwrap()], "lab.txt");
    for (room, culprit) in [
        (cut("0,0\n7.5"), "only OpenRDW2's virtual space"),
        (cut("1,1\n3,1"), "cut short"),
        (
            Room::parse(&OPENRDW2.replace("7.5,4", "7.5,A"), "lab.txt"),
            "line 16",
        ),
        (
            chaperone(&[&universe(&ALCOVE, &IN_ORDER[..4], "")]),
            "do not meet",
        ),
        (chaperone(&[]), "no walls"),
        (chaperone(&["{"]), "line 1"),
    ] {
        let message = room.unwrap_err().to_string();
        assert!(message.contains(culprit), "{message}");
    }
}

#[test]
fn bad_sizes_are_refused() {
    for spec in ["0x4", "-6x4", "NaNx4", "1e9x4"] {
        assert!(matches!(
            Room::from_spec(spec),
            Err(RoomError::BadSize { .. })
        ));
    }
    assert!(matches!(
        Room::from_spec("6by4"),
        Err(RoomError::UnknownSpec(_))
    ));
}

#[test]
fn a_player_can_mend_their_marks() {
    let mut marker = RoomMarker::default();
    for corner in corners(&[(0.0, 0.0), (0.02, 0.0), (4.0, 0.0), (0.0, 4.0), (4.0, 4.0)]) {
        marker.mark(corner);
    }
    assert!(matches!(
        marker.close_outline(),
        Err(RoomError::CrossesItself { .. })
    ));
    marker.undo();
    marker.undo();
    for corner in corners(&[(4.0, 4.0), (f64::NAN, 0.0), (0.0, 4.0), (0.03, 0.03)]) {
        marker.mark(corner);
    }
    marker.close_outline().unwrap();
    assert_eq!(marker.marking(), Outline::Obstacle(0));
    let room = marker.finish().unwrap();
    assert_eq!((room.boundary().len(), room.max_clearance()), (4, 2.0));
}
