//! Several players walk the village in one real room, each in a process of their own.
//!
//! `arena` hosts, and prints the commands with which the others join. A player is a synthetic
//! person, or with `--headset` a real one. Without a display it runs headless.

mod player;
mod watch;

use std::net::SocketAddr;
use std::time::Duration;

use bevy::app::ScheduleRunnerPlugin;
use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_net::{DEFAULT_ADDRESS, Key, Link};
use bevy_redirect::redirect_sim::FRAME_TIME;
use bevy_redirect::redirect_steer::PlayerId;
use bevy_redirect::{RoomLink, RoomLinkPlugin, SharedRoom};
use clap::Parser;

/// Hosts or joins a real room that several players share.
#[derive(Parser, Resource)]
struct Args {
    /// Joins the host as this player, from 1. The host is player 0.
    #[arg(long, requires = "key", value_parser = clap::value_parser!(u64).range(1..))]
    join: Option<u64>,
    /// The host's address. For other machines to join, give one that they can reach.
    #[arg(long, default_value_t = DEFAULT_ADDRESS)]
    address: SocketAddr,
    /// The host's key. A host without one makes one.
    #[arg(long)]
    key: Option<Key>,
    /// The real room, the same for all: a size such as 10x8, or a room file.
    #[arg(long, default_value = "10x10")]
    room: String,
    /// How many play. Synthetic people stand still until all have joined.
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u64).range(1..=16))]
    players: u64,
    /// Plays in a headset, after standing on the two floor marks.
    #[arg(long)]
    headset: bool,
    /// Metres between the floor marks. They lie along x about the room's origin, mark 1 toward −x.
    #[arg(long, default_value_t = 3.0)]
    marks: f32,
    /// Exits after so many seconds.
    #[arg(long)]
    seconds: Option<f64>,
    /// Prints the clock's time and the real head's x and z, ten times a second.
    #[arg(long)]
    trace: bool,
    /// Opens no window, even if there is a display.
    #[arg(long, conflicts_with = "headset")]
    headless: bool,
}

impl Args {
    fn player(&self) -> PlayerId {
        PlayerId(self.join.unwrap_or(0))
    }

    fn link(&self) -> Result<Link> {
        if self.player().0 >= self.players {
            return Err("--join must be less than --players".into());
        }
        let key = self.key.clone().unwrap_or_else(Key::generate);
        if self.join.is_some() {
            return Ok(Link::join(self.address, &key, self.player())?);
        }
        let link = Link::host(self.address, &key)?;
        let (
            address,
            Self {
                room,
                players,
                marks,
                ..
            },
        ) = (link.address(), self);
        for player in 1..*players {
            println!(
                "arena --join {player} --address {address} --key {key} --room {room} --players {players} --marks {marks}"
            );
        }
        Ok(link)
    }
}

fn main() -> Result<AppExit> {
    let args = Args::parse();
    let mut room = SharedRoom::new(Room::from_spec(&args.room)?);
    let mut app = App::new();
    if args.headset {
        room = room.with_marks([-0.5, 0.5].map(|side| Vec2::X * side * args.marks))?;
        app = redirect_examples::headset::app(0)?;
        app.add_plugins(player::real);
    } else if args.headless || !redirect_examples::has_display() {
        let pace = ScheduleRunnerPlugin::run_loop(Duration::from_secs_f64(FRAME_TIME));
        app.add_plugins((MinimalPlugins.set(pace), bevy::log::LogPlugin::default()))
            .add_plugins((AssetPlugin::default(), TransformPlugin))
            .add_plugins((RedirectPlugin, player::synthetic));
    } else {
        app.add_plugins(redirect_examples::windowed("bevy_redirect: the arena"))
            .add_plugins((RedirectPlugin, redirect_examples::village))
            .add_plugins((player::synthetic, watch::window));
    }
    app.world_mut().spawn((room, RoomLink(args.link()?)));
    Ok(app
        .add_plugins((RoomLinkPlugin, watch::console))
        .insert_resource(args)
        .run())
}
