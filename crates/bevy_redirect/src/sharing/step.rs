//! Keeps each shared room's roster, before its users' steps and after them.

use bevy::ecs::query::QueryFilter;
use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;
use redirect_steer::{Contact, Roster};

use super::room::{ContactChanged, SharedRoom, id_of};
use super::{InRoom, RealObstacle, obstacle};
use crate::{HeadPose, Steering};

/// What is done once a frame, however many steps simulated users take in it.
pub(crate) fn each_frame() -> ScheduleConfigs<ScheduleSystem> {
    (call_the_roll, obstacle::track, announce).chain()
}

fn call_the_roll(
    time: Res<Time<Real>>,
    mut rooms: Query<(Entity, &mut SharedRoom)>,
    users: Query<(Entity, &InRoom)>,
    obstacles: Query<(Entity, &RealObstacle)>,
) {
    for (entity, mut room) in &mut rooms {
        // A host need not play, and then no user's step moves the room's clock.
        if users.iter().all(|(_, own)| own.room != entity) {
            room.roster.advance(time.delta_secs_f64());
        }
        let users = users.iter().map(|(user, own)| (own.room, own.id(user)));
        let things = obstacles
            .iter()
            .map(|(thing, own)| (own.room, id_of(thing)));
        let here = users.chain(things).filter(|(own, _)| *own == entity);
        let before = std::mem::replace(&mut room.local, here.map(|(_, id)| id).collect());
        for id in before {
            if !room.local.contains(&id) {
                room.roster.remove(id);
            }
        }
    }
}

fn announce(
    mut rooms: Query<(Entity, &mut SharedRoom)>,
    mut changes: MessageWriter<ContactChanged>,
) {
    for (room, mut shared) in &mut rooms {
        for (player, contact) in shared.roster.take_changes() {
            info!("player {} {contact}", player.0);
            changes.write(ContactChanged {
                room,
                player,
                contact,
            });
        }
    }
}

/// A room's clock is that of its users, and so of its real ones if it has any.
pub(crate) fn advance<F: QueryFilter>(
    time: Res<Time<Real>>,
    mut rooms: Query<(Entity, &mut SharedRoom)>,
    members: Query<(Entity, &InRoom, &HeadPose)>,
    mut stepping: Query<(Entity, Option<&InRoom>, &mut Steering), F>,
) {
    for (entity, mut room) in &mut rooms {
        let here = members.iter().filter(|(_, own, _)| own.room == entity);
        let steps =
            here.map(|(user, _, head)| stepping.contains(user).then(|| head.seconds(&time)));
        if let Some(steps) = steps.collect::<Option<Vec<_>>>() {
            steps
                .into_iter()
                .reduce(f64::max)
                .inspect(|&dt| room.roster.advance(dt));
        }
    }
    for (user, member, mut steering) in &mut stepping {
        let seat = member.and_then(|own| Some((rooms.get(own.room).ok()?.1, own.id(user))));
        steering.lost_people = seat.map_or(0, |(room, id)| {
            let others = room.roster.members().filter(|&(other, _)| other != id);
            let is_known = |contact| matches!(contact, Contact::Present | Contact::Removed);
            others.filter(|&(_, contact)| !is_known(contact)).count()
        });
        if seat.is_none() && !steering.others().is_empty() {
            steering.redirector.heed(&Roster::default(), id_of(user));
        }
    }
}

pub(crate) fn tell<F: QueryFilter>(
    mut rooms: Query<&mut SharedRoom>,
    users: Query<(Entity, &InRoom, &Steering), F>,
) {
    for (user, member, steering) in &users {
        if let Ok(mut room) = rooms.get_mut(member.room)
            && let Some(presence) = steering.output.as_ref().and_then(|it| it.presence.as_ref())
            && let Err(error) = room.roster.hear(presence, 0.0)
        {
            error_once!("the others are not told of {user}: {error}");
        }
    }
}
