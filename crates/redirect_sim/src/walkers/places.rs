//! The random places that a synthetic walker goes between.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_map::{Bake, Location};

use super::CLEARANCES;

/// How many places are drawn in search of one that is clear of the walls.
const PLACES_TRIED: usize = 16;
/// The most goals in a row on a level's first piece, so that a long walk tries the links to the
/// others, however small those are.
const MOST_ON_FIRST: u32 = 15;

/// Draws places uniformly from a level's floor.
///
/// The choice between the first piece and the rest has its own random numbers. So adding a piece
/// to a level leaves its walks as they were, up to their first trip there.
pub(super) struct Places<'a> {
    bake: &'a Bake,
    /// The first piece's share of the floor. Its triangles come first.
    first_share: f64,
    on_first: u32,
    choices: Pcg64,
}

impl<'a> Places<'a> {
    pub fn new(bake: &'a Bake, seed: u64) -> Self {
        let mesh = bake.uncarved().mesh();
        let others = mesh.triangle_ids().filter(|&id| mesh.piece_of(id) > 0);
        let corners = others.map(|triangle| mesh.corners(triangle));
        let elsewhere: f64 = corners.map(|[a, b, c]| (b - a).perp_dot(c - a) / 2.0).sum();
        Self {
            bake,
            first_share: (1.0 - elsewhere / mesh.area()).clamp(0.0, 1.0),
            on_first: 0,
            choices: Pcg64::seed_from_u64(!seed),
        }
    }

    /// A place on the first piece, which is the seed's.
    pub fn start(&self, rng: &mut Pcg64) -> Location {
        self.draw([0.0, self.first_share], rng)
    }

    pub fn goal(&mut self, rng: &mut Pcg64) -> Location {
        let is_due = self.on_first >= MOST_ON_FIRST && self.first_share < 1.0;
        if is_due || !self.choices.random_bool(self.first_share) {
            self.on_first = 0;
            return self.draw([self.first_share, 1.0], rng);
        }
        self.on_first = self.on_first.saturating_add(1);
        self.start(rng)
    }

    /// A place between two shares of the floor that is clear of the walls, unless next to none is.
    fn draw(&self, [from, to]: [f64; 2], rng: &mut Pcg64) -> Location {
        let (mesh, uncarved) = (self.bake.mesh(), self.bake.uncarved().mesh());
        let mut any = || {
            let [pick, u, v]: [f64; 3] = rng.random();
            mesh.carry(uncarved, uncarved.sample([from + pick * (to - from), u, v]))
        };
        let mut place = any();
        for _ in 0..PLACES_TRIED {
            if mesh.clearance(place, CLEARANCES[0]) >= CLEARANCES[0] {
                break;
            }
            place = any();
        }
        place
    }
}
