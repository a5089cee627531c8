//! Runs the plugin against a real OpenXR runtime.
//!
//! `.ci/openxr` starts Monado with its `remote` driver, then this once for each scene: `play`, and
//! `recentre`. As `menu`, it is the other app that takes the focus.

mod judge;
mod puppet;
mod session;

use std::process::Command;

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_core::{DVec2, wrap_angle};
use bevy_redirect::redirect_steer::OffReason;
use bevy_redirect::{RoomSetup, SetupChoice, SetupStep};
use openxr::ReferenceSpaceType;

use judge::Findings;
use session::Session;

const CORNERS: [(f32, f32); 4] = [(-2.5, -2.5), (2.5, -2.5), (2.5, 2.5), (-2.5, 2.5)];

fn main() -> Result {
    match std::env::args().nth(1).as_deref() {
        Some("menu") => {
            let mut app = session::app(ReferenceSpaceType::STAGE);
            (0..3000).for_each(|_| app.update());
            Ok(())
        }
        // Monado recentres its local spaces, and never the stage.
        Some("recentre") => recentre(&mut Session::start(ReferenceSpaceType::LOCAL_FLOOR)?),
        _ => {
            let session = &mut Session::start(ReferenceSpaceType::STAGE)?;
            set_up(session)?;
            walk(session)?;
            lose_focus(session)?;
            lose_tracking(session)?;
            let is_heard = session.stops >= 2 && session.warnings >= session.stops;
            session.require("the game hears of each warning", is_heard)
        }
    }
}

fn pull_trigger(session: &mut Session) -> Result {
    [0.0, 1.0, 0.0].into_iter().try_for_each(|trigger| {
        session.puppet.trigger = trigger;
        session.wait(0.15)
    })
}

/// Looks up at a button, pulls the trigger, and looks ahead again.
fn choose(session: &mut Session, choice: SetupChoice) -> Result {
    let mut choices = session.get::<RoomSetup>().choices();
    let (_, button) = choices
        .find(|&(own, _)| own == choice)
        .ok_or(format!("no {choice:?}"))?;
    drop(choices);
    // The puppet lives in the stage, which need not be the tracking space.
    let (ahead, head) = (session.puppet.head, session.get::<HeadPose>());
    let pose = head.pose().ok_or("no head")?;
    let from_head = pose.inverse().transform_point(button.xz().as_dvec2());
    let button = ahead * from_head.as_vec2().extend(button.y - head.height()).xzy();
    for goal in [ahead.looking_at(button, Vec3::Y).rotation, ahead.rotation] {
        for _ in 0..20 {
            session.puppet.head.rotation = session.puppet.head.rotation.rotate_towards(goal, 0.05);
            session.frame()?;
        }
        if goal != ahead.rotation {
            pull_trigger(session)?;
        }
    }
    Ok(())
}

fn set_up(session: &mut Session) -> Result {
    let file = SavedRoom::in_data_folder("openxr_check").ok_or("no data folder")?;
    session
        .app
        .world_mut()
        .entity_mut(session.root)
        .insert(file.clone());
    let step = |session: &Session| session.get::<RoomSetup>().step();
    let is_asked = |session: &Session| step(session) == Some(SetupStep::NoRoom);
    session.until(
        "without bounds, the set-up starts by itself",
        is_asked,
        Session::stand,
    )?;
    choose(session, SetupChoice::Mark)?;
    for (x, z) in CORNERS {
        session.puppet.hand = Vec3::new(x, 1.0, z);
        pull_trigger(session)?;
    }
    for choice in [
        SetupChoice::Done,
        SetupChoice::Preset(Preset::Standard),
        SetupChoice::Practise,
    ] {
        choose(session, choice)?;
    }
    session.require(
        "the practice reset starts",
        session.get::<Steering>().is_resetting(),
    )?;
    session.until(
        "turning ends the set-up",
        |session| step(session).is_none(),
        Session::walk,
    )?;
    let area = Room::load(&file.0)?.boundary().to_vec();
    let is_marked = |&(x, z): &(f32, f32)| {
        area.iter()
            .any(|at| at.as_vec2().distance(Vec2::new(x, z)) < 0.2)
    };
    session.require(
        "the controller's corners are saved",
        area.len() == 4 && CORNERS.iter().all(is_marked),
    )
}

fn walk(session: &mut Session) -> Result {
    session.wait(0.5)?;
    session.app.init_resource::<Findings>();
    let has_walked_on = |session: &Session| {
        let findings = session.app.world().resource::<Findings>();
        findings.resets >= 2 && findings.metres_since_reset > 1.0
    };
    session.until(
        "two resets are finished, and the walk goes on",
        has_walked_on,
        Session::walk,
    )?;
    let findings: Findings = session
        .app
        .world_mut()
        .remove_resource()
        .ok_or("no findings")?;
    println!("{findings:.2?}");
    let has_moved = findings.frames > 50 && findings.real_metres > 3.0 && findings.injected > 0.05;
    session.require("the root moves", has_moved)?;
    session.require(
        "it moves within the limits, with the eyes",
        findings.faults.is_empty(),
    )?;
    session.require("no wall is touched", findings.least_clearance > Some(0.3))
}

fn lose_focus(session: &mut Session) -> Result {
    let mut menu = Command::new(std::env::current_exe()?).arg("menu").spawn()?;
    session.until(
        "another app takes the focus",
        |session| !session.is_focused(),
        Session::stand,
    )?;
    session.wait(0.2)?;
    let root = *session.get::<Transform>();
    session.until(
        "the player is still warned of the wall",
        Session::is_warned,
        Session::walk,
    )?;
    let is_off = session.get::<Steering>().status() == Status::Off(OffReason::Unfocused);
    session.require(
        "nothing is injected meanwhile",
        is_off && root == *session.get::<Transform>(),
    )?;
    menu.kill()?;
    menu.wait()?;
    session.until("the focus comes back", Session::is_focused, Session::stand)?;
    let is_steered = |session: &Session| session.get::<Steering>().status() == Status::Steering;
    session.until("steering goes on", is_steered, Session::walk)
}

/// The driver always claims to track, so the loss is a position that is no number.
fn lose_tracking(session: &mut Session) -> Result {
    session.wait(1.5)?;
    let (head, root) = (session.puppet.head, *session.get::<Transform>());
    session.require("a standing player is not warned", !session.is_warned())?;
    session.puppet.head.translation = Vec3::NAN;
    session.until(
        "without a position, the player is asked to stop",
        Session::is_warned,
        Session::stand,
    )?;
    session.puppet.head = head;
    session.until(
        "the warning ends when it is back",
        |session| !session.is_warned(),
        Session::stand,
    )?;
    session.require(
        "the view has stayed put",
        root == *session.get::<Transform>(),
    )
}

fn recentre(session: &mut Session) -> Result {
    let room = PlayArea::from(Room::rectangle(5.0, 5.0)?);
    session
        .app
        .world_mut()
        .entity_mut(session.root)
        .insert(room);
    session.wait(1.0)?;
    let poses = |session: &Session| {
        let steering = session.get::<Steering>();
        [steering.virtual_head(), steering.real_head()].map(Option::unwrap_or_default)
    };
    let offset = |session: &Session| {
        session
            .get::<HeadPose>()
            .pose()
            .map_or(DVec2::NAN, |head| head.position)
    };
    session.require(
        "the head is away from the origin",
        offset(session).length() > 0.5,
    )?;
    let before = poses(session);
    // The runtime must go on getting frames while it is asked.
    let mut control = Command::new("monado-ctl").arg("-c").spawn()?;
    session.until(
        "a recentre moves the origin under the head",
        |session| offset(session).length() < 0.1,
        Session::stand,
    )?;
    control.wait()?;
    session.wait(1.0)?;
    let is_same = |(a, b): (Pose, Pose)| {
        a.position.distance(b.position) < 0.01 && wrap_angle(a.yaw - b.yaw).abs() < 0.01
    };
    session.require(
        "the view and the room stay where they are",
        before.into_iter().zip(poses(session)).all(is_same),
    )?;
    let is_asked = |session: &Session| session.get::<RoomSetup>().step() == Some(SetupStep::Check);
    session.until(
        "its size is unknown, so the player is asked",
        is_asked,
        Session::stand,
    )?;
    choose(session, SetupChoice::Confirm)?;
    session.require(
        "they confirm the room",
        session.get::<Steering>().status() == Status::Steering,
    )
}
