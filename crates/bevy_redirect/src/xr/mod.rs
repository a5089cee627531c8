//! The headset and its controllers, through `bevy_mod_openxr`.

mod hands;
mod headset;
mod recentre;

pub use hands::HandControllersPlugin;
pub use headset::Headset;
pub(crate) use headset::{finish, plugin};
