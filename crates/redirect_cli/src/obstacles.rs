//! The options of the commands that carve obstacles into a level.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec2, DVec3};
use redirect_files::{FileError, Row, Table};
use redirect_map::{Bake, Obstacle, ObstacleError, ObstacleState};

use crate::{Error, output};

/// Metres within which a given height means the floor there, as a baked floor is never exact.
const ON_FLOOR: f64 = 1.5;

#[derive(Default, PartialEq, clap::Args)]
pub struct ObstacleOptions {
    /// Boxes that block the level, in the columns x, z, size_x and size_z, and optionally yaw and
    /// y [default storey: the lowest]
    #[arg(long, value_name = "CSV", help_heading = "Level")]
    pub obstacles: Option<PathBuf>,
    /// Open this door of the level's design; may be repeated
    #[arg(long, value_name = "NAME", help_heading = "Level")]
    open: Vec<String>,
}

impl ObstacleOptions {
    /// The level with the obstacles of its design and of the file.
    pub fn carve(&self, bake: impl Into<Arc<Bake>>) -> Result<Arc<Bake>, Error> {
        let bake = bake.into();
        let mut obstacles = bake.obstacles().to_vec();
        for name in &self.open {
            open_door(&mut obstacles, name)?;
        }
        let Some(path) = &self.obstacles else {
            return Ok(bake.with_obstacles(&obstacles)?);
        };
        obstacles.extend(read(path, &bake)?);
        let carved = bake.with_obstacles(&obstacles);
        Ok(carved.map_err(|error| FileError::invalid(path, error))?)
    }

    /// The same for a command whose level is optional.
    pub fn carve_any(&self, bake: Option<Arc<Bake>>) -> Result<Option<Arc<Bake>>, Error> {
        if bake.is_none() && *self != Self::default() {
            return Err(Error::new(
                "--obstacles and --open need a level; name one, or leave them out",
            ));
        }
        bake.map(|bake| self.carve(bake)).transpose()
    }
}

fn open_door(obstacles: &mut [Obstacle], name: &str) -> Result<(), Error> {
    if obstacles.iter().all(|obstacle| obstacle.name != name) {
        let names: Vec<_> = obstacles.iter().map(|obstacle| &obstacle.name).collect();
        return Err(Error::new(format_args!(
            "--open: the level's design has no obstacle {name:?}; it has {names:?}"
        )));
    }
    for door in obstacles.iter_mut().filter(|door| door.name == name) {
        door.state = ObstacleState::Open;
    }
    Ok(())
}

fn read(path: &Path, bake: &Bake) -> Result<Vec<Obstacle>, FileError> {
    let table = Table::read(path, &["x", "z", "size_x", "size_z"])?;
    let count = table.rows().len();
    if count > Obstacle::MAX_COUNT {
        return Err(FileError::invalid(path, ObstacleError::TooMany { count }));
    }
    table.rows().map(|row| obstacle(&row, bake)).collect()
}

/// A box as tall as the agent, which stands on its storey's floor.
fn obstacle(row: &Row, bake: &Bake) -> Result<Obstacle, FileError> {
    let (mesh, agent) = (bake.mesh(), bake.agent());
    let centre = DVec2::new(row.number("x")?, row.number("z")?);
    let size = DVec3::new(row.number("size_x")?, agent.height, row.number("size_z")?);
    let (y, yaw) = (row.optional_number("y")?, row.optional_number("yaw")?);
    let nearest = mesh.locate(centre, y);
    let floor = nearest.map_or(0.0, |place| mesh.height_at(place));
    let base = y.filter(|y| (y - floor).abs() > ON_FLOOR).unwrap_or(floor);
    let obstacle = Obstacle::cuboid(DVec3::new(centre.x, base, centre.y), size);
    let obstacle = obstacle.with_yaw(yaw.unwrap_or(0.0));
    if let Err(ObstacleError::Invalid { problem, .. }) = obstacle.validate() {
        return Err(row.error(format_args!("the obstacle {problem}")));
    }
    let reach = size.x.hypot(size.z) / 2.0 + agent.radius;
    let doubt = if size.x == 0.0 && size.z == 0.0 {
        Some("has no size, and blocks nothing".to_owned())
    } else if nearest.is_none_or(|place| place.position.distance(centre) > reach) {
        Some("lies off the floor, and blocks nothing".to_owned())
    } else {
        (base != floor).then(|| format!("is at y = {base}, but the nearest floor is at {floor:.2}"))
    };
    if let Some(doubt) = doubt {
        let warning = row.error(format_args!("the obstacle {doubt}"));
        output::note(format_args!("warning: {warning}"));
    }
    Ok(obstacle)
}
