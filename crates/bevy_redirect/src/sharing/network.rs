//! Joins the shared rooms of several apps, one for each headset.

use bevy::prelude::*;
use redirect_net::Link;

use super::{InRoom, SharedRoom};
use crate::Steering;

/// Runs each [`RoomLink`]. Add it after [`RedirectPlugin`](crate::RedirectPlugin).
#[derive(Clone, Copy, Debug, Default)]
pub struct RoomLinkPlugin;

impl Plugin for RoomLinkPlugin {
    fn build(&self, app: &mut App) {
        app.add_systems(Last, (exchange, stop_the_cut_off).chain());
    }
}

/// Carries the news of this entity's [`SharedRoom`] to and from the other apps. The host speaks for
/// all of its users and obstacles, and whoever joins for the one player that they join as.
///
/// ```no_run
/// # use bevy::prelude::*;
/// # use bevy_redirect::{InRoom, RoomLink, SharedRoom, prelude::*};
/// # use bevy_redirect::{redirect_net::{Key, Link}, redirect_steer::PlayerId};
/// fn join(In((user, key)): In<(Entity, Key)>, mut commands: Commands) -> Result {
///     let marks = [Vec2::new(-2.0, 0.0), Vec2::new(2.0, 0.0)];
///     let room = SharedRoom::new(Room::rectangle(10.0, 10.0)?).with_marks(marks)?;
///     let link = Link::join("127.0.0.1:7878".parse()?, &key, PlayerId(1))?;
///     let room = commands.spawn((room, RoomLink(link))).id();
///     commands.entity(user).insert(InRoom::new(room).as_player(PlayerId(1)));
///     Ok(())
/// }
/// ```
#[derive(Component, Debug, Deref)]
pub struct RoomLink(pub Link);

fn exchange(time: Res<Time<Real>>, mut rooms: Query<(&mut RoomLink, &mut SharedRoom)>) {
    for (mut link, mut room) in &mut rooms {
        let before = link.state();
        link.0.exchange(time.delta_secs_f64(), &mut room.roster);
        if link.state() != before {
            info!("{}", link.state());
        }
    }
}

fn stop_the_cut_off(links: Query<&RoomLink>, mut users: Query<(Option<&InRoom>, &mut Steering)>) {
    for (member, mut steering) in &mut users {
        let link = member.and_then(|member| links.get(member.room).ok());
        steering.is_cut_off = link.is_some_and(|link| link.is_cut_off());
        let is_cut_off = steering.is_cut_off;
        steering.redirector.set_cut_off(is_cut_off);
    }
}
