//! Other people in the room.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use redirect_core::{DVec2, Pose, direction_of};
use redirect_steer::{
    Activity, Aligner, AlignmentError, Braking, Contact, ControllerKind, Event, Guidance,
    OffReason, PlayerId, PresenceError, Preset, ResetCause, ResetKind, Roster, Status, Tracking,
};

use crate::person::{DT, NECK, Person, frames, pose, square};

const THING: PlayerId = PlayerId(99);

/// Players who are steered straight, and perhaps a thing that stands among them.
struct Shared {
    players: Vec<Person>,
    speeds: Vec<f64>,
    roster: Roster,
    thing: Option<DVec2>,
    least_apart: f64,
}

impl Shared {
    fn new(side: f64, heads: &[Pose], thing: Option<DVec2>) -> Self {
        let player = |&head: &Pose| {
            let controller = ControllerKind::None.build();
            Person::new(square(side), Preset::Standard.settings(), controller, head).practised()
        };
        Self {
            players: heads.iter().map(player).collect(),
            speeds: vec![0.0; heads.len()],
            roster: Roster::default(),
            thing,
            least_apart: f64::INFINITY,
        }
    }

    /// Everyone walks on at 1 m/s, and does as they are told at once.
    fn frame(&mut self, heeds_marks: bool) {
        self.roster.advance(DT);
        if let Some(thing) = self.thing {
            self.roster.track(THING, thing, 0.3).unwrap();
        }
        for (index, (player, speed)) in self.players.iter_mut().zip(&mut self.speeds).enumerate() {
            let id = PlayerId(index as u64);
            player.redirector.heed(&self.roster, id);
            let mark = player.redirector.stop_mark().filter(|_| heeds_marks);
            let toward = |angle: f64| (angle / DT).clamp(-2.0, 2.0);
            let (wanted, bearing, turn_rate) = match player.guidance() {
                Guidance::Stop { .. } => (0.0, 0.0, 0.0),
                Guidance::Turn { remaining, .. } => (0.0, 0.0, toward(remaining)),
                Guidance::WalkBack { bearing, .. } => (0.4, bearing, 0.0),
                _ => (
                    mark.map_or(1.0, |mark| (1.6 * mark.distance.max(0.0)).sqrt().min(1.0)),
                    0.0,
                    0.0,
                ),
            };
            *speed += (wanted - *speed).clamp(-3.0 * DT, DT);
            let (head, yaw) = (player.head, player.head.yaw + turn_rate * DT);
            let swing = (direction_of(yaw) - head.forward()) * NECK;
            let step = direction_of(head.yaw + bearing) * *speed * DT;
            player.move_to(Pose::new(head.position + swing + step, yaw));
            self.roster
                .hear(&player.redirector.presence(id), 0.0)
                .unwrap();
        }
        let heads = self.players.iter().map(|player| player.head.position);
        let places: Vec<_> = heads.chain(self.thing).collect();
        for (index, place) in places.iter().enumerate() {
            let apart = places[..index].iter().map(|other| other.distance(*place));
            self.least_apart = apart.fold(self.least_apart, f64::min);
        }
    }

    fn run(&mut self, seconds: f64, heeds_marks: bool) {
        frames(seconds).for_each(|_| self.frame(heeds_marks));
    }

    fn run_until(&mut self, heeds_marks: bool, is_done: impl Fn(&Person) -> bool) {
        for _ in frames(30.0) {
            self.frame(heeds_marks);
            if is_done(&self.players[0]) {
                return;
            }
        }
        panic!("it never happened");
    }
}

#[test]
fn a_mark_stops_a_player_before_a_thing_and_the_warning_one_who_overlooks_it() {
    for (heeds_marks, cause) in [(true, ResetCause::Mark), (false, ResetCause::Safety)] {
        let mut shared = Shared::new(20.0, &[pose(0.0, 5.0, 0.0)], Some(DVec2::new(0.2, 0.0)));
        shared.run_until(heeds_marks, |player| player.resets() > 0);
        let player = &shared.players[0];
        assert_eq!(player.events, [Event::ResetStarted(cause)]);
        assert_eq!(
            player.redirector.stopped_for(),
            (!heeds_marks).then_some(THING)
        );
        let shown = player.redirector.nearby().next().unwrap();
        assert!(shown.position.distance(DVec2::new(0.2, 0.0)) < 1e-9 && shown.urgency > 0.9);
        shared.run(8.0, heeds_marks);
        assert!(
            (0.8..1.6).contains(&shared.least_apart),
            "{}",
            shared.least_apart
        );
    }
}

#[test]
fn someone_who_is_passed_at_a_distance_stops_nobody() {
    let heads = [pose(0.0, 5.0, 0.0), pose(1.4, -5.0, PI)];
    let mut shared = Shared::new(30.0, &heads, Some(DVec2::new(-1.2, 0.0)));
    shared.run(0.1, true);
    assert_eq!(shared.players[0].redirector.nearby().count(), 0);
    shared.run(10.0, true);
    assert!(shared.players.iter().all(|player| player.resets() == 0));
}

#[test]
fn no_kind_of_reset_sends_a_player_toward_someone() {
    for reset in ResetKind::ALL {
        let thing = DVec2::new(0.0, -0.8);
        let mut shared = Shared::new(6.0, &[pose(0.0, -2.0, 0.0)], Some(thing));
        let mut settings = Preset::Standard.settings();
        settings.reset = Some(reset);
        shared.players[0].redirector.set_settings(settings);

        shared.run_until(true, |player| {
            matches!(player.guidance(), Guidance::Turn { .. })
        });
        shared.run_until(true, |player| {
            !matches!(player.guidance(), Guidance::Turn { .. })
        });
        let head = shared.players[0].head;
        let aside = (thing - head.position).perp_dot(head.forward());
        assert!(aside.abs() > 0.8, "{reset}: {aside}");
    }
}

#[test]
fn of_two_whose_paths_cross_the_one_with_less_way_left_gives_way() {
    // They would meet 2 m from the wall that the second walks toward.
    let heads = [pose(8.0, 5.0, 0.0), pose(3.0, 0.0, -FRAC_PI_2)];
    for (heads, yielding) in [(heads, 1), ([heads[1], heads[0]], 0)] {
        let mut shared = Shared::new(20.0, &heads, None);
        shared.run(7.0, true);
        assert_eq!(shared.players[yielding].resets(), 1);
        assert_eq!(shared.players[1 - yielding].resets(), 0);
        assert!(shared.least_apart > 0.8);
    }
}

#[test]
fn players_who_block_each_other_in_a_corridor_or_a_small_room_get_going_again() {
    let ring = [0.0, 1.0, 2.0, 3.0].map(|quarter| {
        let yaw = quarter * FRAC_PI_2;
        Pose::new(direction_of(yaw) * -1.4, yaw)
    });
    let corridor = Arc::new(redirect_steer::Room::rectangle(1.6, 10.0).unwrap());
    let mut rooms = [
        Shared::new(4.0, &ring, None),
        Shared::new(10.0, &[ring[0], ring[2]], None),
    ];
    for player in &mut rooms[1].players {
        player.redirector.set_room(Some(Arc::clone(&corridor)));
    }
    for mut shared in rooms {
        let mut stood = vec![0.0_f64; shared.players.len()];
        for _ in frames(120.0) {
            shared.frame(true);
            for (stood, speed) in stood.iter_mut().zip(&shared.speeds) {
                *stood = if *speed > 0.3 { 0.0 } else { *stood + DT };
                assert!(*stood < 30.0);
            }
        }
        assert!(
            shared.least_apart > Braking::CONTACT_BETWEEN_HEADS,
            "{}",
            shared.least_apart
        );
    }
}

#[test]
fn silence_makes_a_place_grow_and_it_stays_until_the_game_removes_it() {
    let mut shared = Shared::new(20.0, &[pose(0.0, 9.0, 0.0), pose(0.0, 0.0, 0.0)], None);
    shared.run(2.0, true);
    let (mut roster, silent) = (shared.roster.clone(), PlayerId(1));
    let last = shared.players[1].head.position;
    roster.remove(PlayerId(0));
    assert_eq!(roster.take_changes(), [(silent, Contact::Present)]);
    let redirector = &mut shared.players[0].redirector;
    let doubts = [0.0, 0.15, 0.4, 0.6, 600.0].map(|dt| {
        roster.advance(dt);
        redirector.heed(&roster, PlayerId(0));
        redirector.others()[0].doubt
    });
    assert!(
        doubts.is_sorted() && doubts[1] < 0.1 && doubts[3] == doubts[4],
        "{doubts:?}"
    );
    let place = redirector.others()[0];
    for ahead in [0.0, 1.3] {
        assert!(place.position.distance(last - DVec2::Y * ahead) < place.doubt);
    }
    assert_eq!(roster.take_changes(), [(silent, Contact::DroppedOut)]);
    assert!(roster.remove(silent));
    redirector.heed(&roster, PlayerId(0));
    assert!(redirector.others().is_empty());
    assert_eq!(roster.take_changes(), [(silent, Contact::Removed)]);
}

#[test]
fn news_that_is_overtaken_is_ignored_and_news_that_was_held_up_counts_as_old() {
    let mut shared = Shared::new(20.0, &[pose(0.0, 0.0, 0.0)], None);
    let news = [0.1, 0.1, 0.1].map(|seconds| {
        shared.run(seconds, true);
        shared.players[0].redirector.presence(PlayerId(0))
    });
    let mut roster = Roster::default();
    roster.hear(&news[1], 0.0).unwrap();
    roster.hear(&news[0], 0.0).unwrap();
    assert_eq!(roster.latest().next(), Some((&news[1], 0.0)));
    roster.advance(0.4);
    roster.hear(&news[2], 0.0).unwrap();
    assert!((0.25..0.31).contains(&roster.latest().next().unwrap().1));

    let mut absurd = news[2];
    absurd.time = f64::NAN;
    assert!(matches!(
        roster.hear(&absurd, 0.0),
        Err(PresenceError::OutOfRange { field: "time", .. })
    ));
    assert!(roster.track(THING, DVec2::NAN, 0.3).is_err() && roster.contact(THING).is_none());
}

#[test]
fn two_marks_align_a_player_who_is_neither_steered_nor_trusted_before_or_after_a_recentre() {
    let (room, tracking_in_room) = (Arc::new(square(10.0)), pose(1.0, -2.0, 2.2));
    let mut redirector = Person::at(Pose::default()).redirector;
    let (mut roster, id) = (Roster::default(), PlayerId(0));
    redirector.require_alignment();
    assert_eq!(redirector.status(), Status::Off(OffReason::NotAligned));
    roster.hear(&redirector.presence(id), 0.0).unwrap();
    assert_eq!(roster.take_changes(), [(id, Contact::NotAligned)]);
    assert_eq!(redirector.presence(id).head(), None);

    let marks = [DVec2::new(-2.0, 1.0), DVec2::new(2.0, 1.0)];
    let standing = |spot: DVec2, yaw: f64| {
        let head = Pose::new(spot + direction_of(yaw) * NECK, yaw);
        tracking_in_room.inverse().transform(head)
    };
    let mut aligner = Aligner::new(marks).unwrap();
    aligner.stand(standing(marks[0], 0.0)).unwrap();
    let wrong = aligner.stand(standing(marks[1] + DVec2::X * 0.2, 0.0));
    assert!(matches!(wrong, Err(AlignmentError::WrongDistance { .. })) && aligner.next_mark() == 0);
    aligner.stand(standing(marks[0], 1.0)).unwrap();
    let found = aligner.stand(standing(marks[1], -2.0)).unwrap().unwrap();
    let view = redirector.virtual_head();
    redirector.align(room, found);
    assert_eq!(redirector.virtual_head(), view);
    redirector.step(&Tracking::new(DT, Pose::default()), &());
    let told = redirector.presence(id);
    assert!(
        told.head()
            .unwrap()
            .position
            .distance(tracking_in_room.position)
            < 1e-9
    );
    assert_eq!(redirector.status(), Status::Steering);
    roster.hear(&told, 0.0).unwrap();

    redirector.recentre(Some(Pose::default()));
    assert!(redirector.is_aligned());
    redirector.recentre(None);
    redirector.step(&Tracking::new(DT, pose(3.0, 0.0, 1.0)), &());
    redirector.confirm_room();
    assert_eq!(redirector.status(), Status::Off(OffReason::NotAligned));
    roster.hear(&redirector.presence(id), 0.0).unwrap();
    let (kept, _) = roster.latest().next().unwrap();
    assert_eq!(
        (kept.activity, kept.head()),
        (Activity::NotAligned, told.head())
    );
    assert!(Aligner::new([DVec2::ZERO, DVec2::X]).is_err());
}

#[test]
fn a_frame_among_others_allocates_nothing() {
    let mut shared = Shared::new(6.0, &[pose(0.0, 2.0, 0.0), pose(0.0, -2.0, PI)], None);
    shared.run(1.0, true);
    let (roster, id) = (&mut shared.roster, PlayerId(0));
    let Person {
        redirector, head, ..
    } = &mut shared.players[0];
    let counted = allocation_counter::measure(|| {
        for _ in frames(2.0) {
            head.position += head.forward() * DT;
            redirector.heed(roster, id);
            redirector.step(&Tracking::new(DT, *head), &());
            roster.hear(&redirector.presence(id), 0.0).unwrap();
        }
    });
    assert!(counted.count_total == 0 && redirector.stopped_for().is_some());
}

#[test]
fn someone_whose_turn_a_dropout_cut_short_is_not_sent_on_toward_what_stopped_them() {
    let mut shared = Shared::new(12.0, &[pose(0.0, 3.0, 0.0)], Some(DVec2::ZERO));
    while !matches!(shared.players[0].guidance(), Guidance::Turn { .. }) {
        shared.frame(true);
    }
    let player = &mut shared.players[0];
    player.redirector.set_cut_off(true);
    player.stand(1.0);
    frames(2.0).for_each(|_| _ = player.go(0.0, 0.0, FRAC_PI_2));
    player.stand(3.0);
    player.redirector.set_cut_off(false);
    for _ in frames(6.0) {
        player.go(0.0, 0.0, 0.0);
        let guidance = player.guidance();
        assert!(matches!(
            guidance,
            Guidance::Stop { .. } | Guidance::Turn { .. }
        ));
    }
    assert!(matches!(player.guidance(), Guidance::Turn { .. }));
}
