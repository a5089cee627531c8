//! Rooms that the player marks by walking to their corners.

use std::path::PathBuf;
use std::sync::Arc;

use bevy::prelude::*;
use redirect_steer::{Room, RoomError, RoomMarker};

use crate::{HeadPose, PlayArea, RedirectedUser};

pub(crate) fn plugin(app: &mut App) {
    app.add_message::<MarkRoom>().add_message::<RoomMarked>();
}

/// The file of a user's own room. It becomes their [`PlayArea`] if it exists, and is saved off the
/// frame when they have marked a room, and again when a recentre has moved the tracking space.
///
/// The runtime's bounds are kept beside it, in `NAME.bounds.ron`. At the next launch the room is in
/// doubt until they turn out the same, or the player confirms it.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn keep_room(In(player): In<Entity>, mut commands: Commands) {
///     if let Some(file) = SavedRoom::in_data_folder("my_game") {
///         commands.entity(player).insert(file);
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[require(RedirectedUser)]
pub struct SavedRoom(pub PathBuf);

impl SavedRoom {
    /// `room.ron` in the app's own data folder on Android, and elsewhere in a folder of this name
    /// among the user's settings. It is `None` on a system that has neither.
    pub fn in_data_folder(app_name: &str) -> Option<Self> {
        #[cfg(target_os = "android")]
        let base = bevy::android::ANDROID_APP.get()?.internal_data_path()?;
        #[cfg(not(target_os = "android"))]
        let base = bevy::platform::dirs::preferences_dir()?;
        Some(Self(base.join(app_name).join("room.ron")))
    }
}

/// The room that belongs in the user's [`SavedRoom`].
#[derive(Component)]
pub(crate) struct OwnRoom(pub Arc<Room>);

/// The marks of a user who is marking their room. It is there from [`Mark::Start`] to the end,
/// and nothing is injected meanwhile.
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(opaque, Component, Default, Clone)]
pub struct RoomMarking(RoomMarker);

/// Takes a step in marking a user's room. Send these from the game's own buttons.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn on_button(In(user): In<Entity>, mut marks: MessageWriter<MarkRoom>) {
///     marks.write(MarkRoom { user, mark: Mark::Corner });
/// }
/// ```
#[derive(Message, Clone, Copy, Debug)]
pub struct MarkRoom {
    /// The user's entity.
    pub user: Entity,
    /// The step.
    pub mark: Mark,
}

/// A step in marking a room: first its corners in order, then those of each piece of furniture.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Mark {
    /// Starts afresh.
    Start,
    /// Marks a corner under the head.
    Corner,
    /// Marks a corner at a point of the tracking space in metres, such as a controller's tip.
    CornerAt(Vec3),
    /// Ends this outline, so that the next corner starts a piece of furniture.
    NextOutline,
    /// Takes back the last mark.
    Undo,
    /// Makes the marks the user's [`PlayArea`], and saves it if they have a [`SavedRoom`].
    Finish,
    /// Drops the marks and keeps the old room.
    Cancel,
}

/// The outcome of marking, loading or saving a user's room. After an error the marks are still
/// there, to be mended.
#[derive(Message, Debug)]
#[non_exhaustive]
pub struct RoomMarked {
    /// The user's entity.
    pub user: Entity,
    /// The room now in use, or what went wrong. An error is logged too.
    pub result: Result<Arc<Room>, RoomError>,
}

pub(crate) fn report(commands: &mut Commands, user: Entity, result: Result<Arc<Room>, RoomError>) {
    if let Err(error) = &result {
        error!("{error}");
    }
    commands.write_message(RoomMarked { user, result });
}

/// Makes a room the player's own. It is reported once it is saved, if there is a file for it.
pub(crate) fn adopt(commands: &mut Commands, user: Entity, room: Arc<Room>, is_saved: bool) {
    let mut entity = commands.entity(user);
    entity.insert(PlayArea(Arc::clone(&room)));
    if is_saved {
        entity.insert(OwnRoom(room));
    } else {
        report(commands, user, Ok(room));
    }
}

/// Applies one mark a frame, so that every mark sees the last one's component.
pub(crate) fn mark(
    mut commands: Commands,
    mut messages: MessageReader<MarkRoom>,
    mut users: Query<(&HeadPose, Option<&mut RoomMarking>, Has<SavedRoom>)>,
    mut queue: Local<std::collections::VecDeque<MarkRoom>>,
) {
    queue.extend(messages.read().copied());
    for (head, marking, _) in &mut users {
        // Marks made before a recentre would lie in another space than those made after it.
        if let Some(mut marking) = marking.filter(|_| head.was_recentred) {
            warn!("the tracking space was recentred, so marking the room starts again");
            marking.0 = RoomMarker::default();
        }
    }
    let Some(MarkRoom { user, mark }) = queue.pop_front() else {
        return;
    };
    let Ok((head, marking, is_saved)) = users.get_mut(user) else {
        return;
    };
    let Some(marker) = marking.map(|marking| &mut marking.into_inner().0) else {
        if mark == Mark::Start {
            commands.entity(user).insert(RoomMarking::default());
        }
        return;
    };
    match mark {
        Mark::Start => *marker = RoomMarker::default(),
        Mark::Corner => _ = head.pose.map(|head| marker.mark(head.position)),
        Mark::CornerAt(point) => _ = marker.mark(point.xz().as_dvec2()),
        Mark::Undo => marker.undo(),
        Mark::Cancel => _ = commands.entity(user).remove::<RoomMarking>(),
        Mark::NextOutline => {
            if let Err(error) = marker.close_outline() {
                report(&mut commands, user, Err(error));
            }
        }
        Mark::Finish => match marker.finish() {
            Ok(room) => {
                commands.entity(user).remove::<RoomMarking>();
                adopt(&mut commands, user, Arc::new(room), is_saved);
            }
            Err(error) => report(&mut commands, user, Err(error)),
        },
    }
}
