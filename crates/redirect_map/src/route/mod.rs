//! Ways from one place to another, on any storey.

mod field;
mod frontier;
mod journey;
mod offset;
mod polyline;
mod rounded;
mod shortest;
mod skeleton;

pub use field::DistanceField;
pub use journey::Journey;
pub use polyline::Route;

use crate::{Bake, Location, Visibility, WalkableMesh};

/// Why there is no route.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RouteError {
    /// Every way is narrower than twice the clearance.
    #[error("no way is wide enough to keep {clearance} m from the walls; ask for less clearance")]
    TooNarrow {
        /// The clearance that was asked for, in metres.
        clearance: f64,
    },
    /// A clearance or an offset is negative or not finite.
    #[error("{0} is no distance to keep from walls; give a finite number of metres, 0 or more")]
    BadDistance(f64),
    /// The start or the goal is not finite.
    #[error("the start or the goal is not a finite position")]
    BadPosition,
    /// The places are on different pieces of the floor, or an obstacle parts them.
    #[error("no way over the mesh joins the start and the goal")]
    Unreachable,
}

/// Finds routes. Keep one for each thread: it holds only buffers, and serves any mesh.
#[derive(Clone, Debug, Default)]
pub struct Router {
    visibility: Visibility,
    taut: shortest::Search,
    rounded: rounded::Search,
    along_skeleton: frontier::Frontier,
}

impl Router {
    /// The shortest way on the plan that keeps `clearance` metres from the walls.
    ///
    /// With clearance it rounds corners on arcs, drawn as chords that cut them by at most 0.4% of
    /// the clearance. A start or a goal that is too near a wall is joined by a step away from it.
    ///
    /// # Errors
    /// No way joins the places or is wide enough, or a number is not finite.
    pub fn shortest(
        &mut self,
        mesh: &WalkableMesh,
        from: Location,
        to: Location,
        clearance: f64,
    ) -> Result<Route, RouteError> {
        let (from, to) = joined(mesh, from, to, clearance)?;
        let mut places = vec![from];
        self.extend(mesh, &mut places, to, clearance)?;
        Ok(Route::through(mesh, &places))
    }

    /// The way down the middle: to the nearest point of the skeleton that is in sight, the
    /// shortest way along the skeleton, and off it in the same manner.
    ///
    /// # Errors
    /// No way joins the places, or a position is not finite.
    pub fn skeleton(
        &mut self,
        bake: &Bake,
        from: Location,
        to: Location,
    ) -> Result<Route, RouteError> {
        let (from, to) = joined(bake.mesh(), from, to, 0.0)?;
        match skeleton::route(self, bake, from, to) {
            Ok(places) => Ok(Route::through(bake.mesh(), &places)),
            // Obstacles can leave a part of the floor without any skeleton.
            Err(_) => self.shortest(bake.mesh(), from, to, 0.0),
        }
    }

    /// The way that tours the walls at `distance` metres, as a visitor tours a museum.
    ///
    /// It follows the outline nearest the start, the shorter way round, and crosses over to other
    /// outlines where the goal lies beside one. In a passage narrower than twice the distance it
    /// keeps to the middle. If the goal is the start, it goes once round the whole outline.
    ///
    /// # Errors
    /// No way joins the places, a number is not finite, or the distance is negative.
    pub fn offset(
        &mut self,
        mesh: &WalkableMesh,
        from: Location,
        to: Location,
        distance: f64,
    ) -> Result<Route, RouteError> {
        let (from, to) = joined(mesh, from, to, distance)?;
        Ok(Route::through(
            mesh,
            &offset::route(self, mesh, from, to, distance)?,
        ))
    }

    /// Appends the shortest way from the last of `places` to `to`, or nothing on an error.
    fn extend(
        &mut self,
        mesh: &WalkableMesh,
        places: &mut Vec<Location>,
        to: Location,
        clearance: f64,
    ) -> Result<(), RouteError> {
        let from = places.last().copied().unwrap_or(to);
        if clearance < rounded::LEAST_RADIUS {
            let bends = self.taut.bends(mesh, &mut self.visibility, from, to);
            places.extend(bends.ok_or(RouteError::Unreachable)?);
        } else {
            let bends = self
                .rounded
                .bends(mesh, &mut self.visibility, from, to, clearance);
            places.extend(bends.ok_or(RouteError::TooNarrow { clearance })?);
        }
        places.push(to);
        Ok(())
    }
}

/// Like [`checked`], for places that must be on one piece.
fn joined(
    mesh: &WalkableMesh,
    from: Location,
    to: Location,
    distance: f64,
) -> Result<(Location, Location), RouteError> {
    let (from, to) = checked(mesh, from, to, distance)?;
    let is_joined = mesh.piece_of(from.triangle) == mesh.piece_of(to.triangle);
    is_joined
        .then_some((from, to))
        .ok_or(RouteError::Unreachable)
}

fn checked(
    mesh: &WalkableMesh,
    from: Location,
    to: Location,
    distance: f64,
) -> Result<(Location, Location), RouteError> {
    if !(distance.is_finite() && distance >= 0.0) {
        return Err(RouteError::BadDistance(distance));
    }
    if !(from.position.is_finite() && to.position.is_finite()) {
        return Err(RouteError::BadPosition);
    }
    Ok((mesh.anchor(from), mesh.anchor(to)))
}
