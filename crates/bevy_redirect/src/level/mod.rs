//! The level at run time: obstacles, islands that move, and the map that each user is on.

mod carving;
pub(crate) mod frame;
mod island;
mod map;
mod obstacle;
mod pieces;
mod solid;
mod status;

pub(crate) use carving::{Carvings, gather_obstacles};
pub use island::Island;
pub(crate) use island::choose_maps;
pub use map::{MapChanged, MapStatus, UserMap};
pub use obstacle::{LevelDoor, LevelObstacle, ObstacleShape};
pub use pieces::{LevelLink, LevelSeed};
pub(crate) use status::report_maps;
