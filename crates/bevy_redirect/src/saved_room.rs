//! Keeps a user's own room in its file, with the bounds that a later launch checks it by.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::*;
use redirect_steer::{Room, RoomError};

use crate::background::Background;
use crate::bounds::{Bounds, is_shift, moved};
use crate::marking::{OwnRoom, adopt, report};
use crate::{PlayArea, SavedRoom, Steering};

/// What the files hold, or will once the job is done.
#[derive(Component, Default)]
pub(crate) struct OnDisk {
    room: Option<Arc<Room>>,
    witness: Option<Room>,
    /// Gives the room if that was written too.
    job: Option<Background<Result<Option<Arc<Room>>, RoomError>>>,
}

fn witness_path(room: &Path) -> PathBuf {
    room.with_extension("bounds.ron")
}

pub(crate) fn load(
    mut commands: Commands,
    mut users: Query<(Entity, &SavedRoom, &mut Steering, &mut Bounds), Changed<SavedRoom>>,
) {
    for (user, SavedRoom(path), mut steering, mut bounds) in &mut users {
        let mut on_disk = OnDisk::default();
        if path.exists() {
            let result = Room::load(path).map(Arc::new);
            if let Ok(room) = &result {
                on_disk.room = Some(Arc::clone(room));
                on_disk.witness = Room::load(witness_path(path)).ok();
                adopt(&mut commands, user, Arc::clone(room), true);
                bounds.set_room(&mut steering, Some(room));
                // Without a witness, bounds that are the room itself will do.
                let witness = on_disk.witness.as_ref().unwrap_or(room);
                bounds.doubt_until(&mut steering, witness.clone());
            }
            report(&mut commands, user, result);
        }
        commands.entity(user).insert(on_disk);
    }
}

/// The next run starts in the recentred space, so the file must describe the room there.
pub(crate) fn follow_recentres(
    mut commands: Commands,
    users: Query<(Entity, &Steering, &PlayArea), With<SavedRoom>>,
) {
    for (user, steering, area) in &users {
        let shift = steering.room_in_tracking();
        let is_in_use = steering.room().is_some_and(|room| Arc::ptr_eq(room, area));
        if is_shift(shift) && is_in_use && !steering.is_room_in_doubt() && !steering.is_resetting()
        {
            match moved(area, shift) {
                Ok(room) => adopt(&mut commands, user, Arc::new(room), true),
                Err(error) => report(&mut commands, user, Err(error)),
            }
        }
    }
}

pub(crate) fn save(
    mut commands: Commands,
    mut users: Query<(
        Entity,
        &SavedRoom,
        &OwnRoom,
        &Steering,
        &Bounds,
        &mut OnDisk,
    )>,
    mut exits: MessageReader<AppExit>,
) {
    let is_last_frame = exits.read().count() > 0;
    for (user, file, OwnRoom(room), steering, bounds, mut on_disk) in &mut users {
        let on_disk = &mut *on_disk;
        let mut collect = |job: &mut Option<Background<_>>| {
            while is_last_frame && job.as_ref().is_some_and(Background::is_running) {
                std::thread::yield_now();
            }
            match Background::finish(job).map(|result| result.map(Result::transpose)) {
                Some(Ok(Some(result))) => report(&mut commands, user, result),
                Some(Err(lost)) => error!("{} was not saved: {lost}", file.0.display()),
                _ => {}
            }
        };
        collect(&mut on_disk.job);
        let is_new = !on_disk.room.iter().any(|old| Arc::ptr_eq(old, room));
        let is_in_use = steering.room().is_some_and(|used| Arc::ptr_eq(used, room));
        let witness = bounds.witness(steering).filter(|_| is_in_use);
        let is_outdated = is_in_use && !bounds.is_awaiting() && witness != on_disk.witness.as_ref();
        if on_disk.job.is_none() && (is_new || is_outdated) {
            (on_disk.room, on_disk.witness) = (Some(Arc::clone(room)), witness.cloned());
            let (path, room, witness) = (
                file.0.clone(),
                is_new.then(|| Arc::clone(room)),
                witness.cloned(),
            );
            on_disk.job = Some(Background::spawn(move |_| {
                write(&path, room.as_deref(), witness).map(|()| room)
            }));
            collect(&mut on_disk.job);
        }
    }
}

/// The old witness goes first, so that a crash leaves a room that the player is asked about.
fn write(path: &Path, room: Option<&Room>, witness: Option<Room>) -> Result<(), RoomError> {
    // If either fails to any effect, saving fails too and says why.
    _ = std::fs::remove_file(witness_path(path));
    _ = path.parent().map(std::fs::create_dir_all);
    room.map_or(Ok(()), |room| room.save(path))?;
    witness.map_or(Ok(()), |witness| witness.save(witness_path(path)))
}
