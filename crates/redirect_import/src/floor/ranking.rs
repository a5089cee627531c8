//! Judges where people would walk, by looking round from a few places on each piece.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::piece::{Piece, PieceKind};
use crate::generate::GeneratedPiece;
use crate::geometry::{Geometry, Hit, Probe, Reversal};
use crate::mesh::Mesh;
use crate::triangle::bounds;

/// The places that are looked from on a piece, and the directions at each.
const PLACES: usize = 24;
const DIRECTIONS: usize = 8;
/// Metres: the height of the eye, and how far it looks.
const EYE: f64 = 1.2;
const SIGHT: f64 = 60.0;
/// Metres up and down within which a solid's top or a room's floor is looked for.
const PLUMB: f64 = 1e3;
/// Metres from a room beyond which bare ground is only its backdrop, and the room's least area.
const REMOTE: f64 = 2.0;
const SMALLEST_ROOM: f64 = 10.0;
const MOST_NODES: usize = 4;

/// What a square metre counts for. A room is built to be walked in, while open ground may only be
/// there to carry it.
const UNDER_A_CEILING: f64 = 1.0;
const BY_WALLS: f64 = 0.7;
const IN_THE_OPEN: f64 = 0.5;
/// On a block that may as well be thick ground, or between high walls above a room.
const RAISED: f64 = 0.25;
const ON_A_ROOF: f64 = 0.05;
/// Within walls that face away: furnished or drawn from both sides, and neither.
const IN_A_SHELL: f64 = 0.1;
const IN_A_SOLID: f64 = 0.01;
const ON_A_BACKDROP: f64 = 1e-7;

/// A name is a backdrop's if it has one of the first words, and no others but the second.
const BACKDROP_WORDS: &str =
    "water ocean sea lake river lava sky skybox skydome cloud clouds backdrop background";
const SHAPE_WORDS: &str = "plane mesh surface box dome sphere quad node geo sm m";

pub(super) struct Judge<'a> {
    pub geometry: &'a Geometry<'a>,
    pub probe: &'a Probe<'a>,
}

pub(super) struct Verdict {
    /// Its place among the generated pieces.
    pub index: usize,
    pub piece: Piece,
    /// The square metres that it counts for.
    worth: f64,
    bounds: (DVec3, DVec3),
    /// Whether nothing stands on it, or in sight of it.
    is_bare: bool,
    is_room: bool,
}

/// Puts the likeliest piece first.
pub(super) fn rank(verdicts: &mut [Verdict]) {
    let rooms = verdicts.iter().filter(|verdict| verdict.is_room);
    let rooms: Vec<_> = rooms.map(|room| room.bounds).collect();
    verdicts.sort_by_key(|verdict| {
        let (low, high) = verdict.bounds;
        let is_remote =
            |room: &(DVec3, DVec3)| (room.0 - high).max(low - room.1).max_element() > REMOTE;
        let is_scenery = verdict.is_bare && !rooms.is_empty() && rooms.iter().all(is_remote);
        (is_scenery, -(verdict.worth * 1e3) as i64)
    });
}

impl Judge<'_> {
    pub fn judge(&self, index: usize, piece: &GeneratedPiece) -> Verdict {
        let (mesh, area) = (&piece.mesh, piece.mesh.area());
        let (mut names, mut looks) = (Vec::new(), Vec::new());
        for place in places(mesh, area) {
            let name = self.name_under(place).unwrap_or_default();
            looks.push(match is_backdrop(name) {
                true => (PieceKind::Backdrop, ON_A_BACKDROP),
                false => self.look_from(place),
            });
            names.extend((!name.is_empty()).then_some(name));
        }
        // The eaves have no room under them, but go with the rest of the roof.
        let roof = (PieceKind::Roof, ON_A_ROOF);
        let is_open = |look: &(PieceKind, f64)| look.1 < BY_WALLS;
        if looks.iter().all(is_open)
            && 4 * looks.iter().filter(|&&look| look == roof).count() >= PLACES
        {
            looks.fill(roof);
        }
        let worth = looks.iter().map(|look| look.1).sum::<f64>() * area / PLACES as f64;
        let is_bare = looks.iter().all(is_open) && !mesh.has_holes();
        let is_room = area >= SMALLEST_ROOM && !looks.iter().any(is_open);
        let kinds = looks.into_iter().map(|look| look.0).collect();
        let (low, high) = bounds(mesh.faces()).unwrap_or_default();
        let largest = mesh
            .faces()
            .max_by_key(|face| (face.normal().y * 1e3) as u64);
        let seed = largest.map_or(low, |face| face.centre());
        let nodes = commonest_first(names).take(MOST_NODES);
        let piece = Piece {
            area,
            is_whole: piece.is_whole,
            low: low.y,
            high: high.y,
            nodes: nodes.map(str::to_owned).collect(),
            seed: (seed * 100.0).round() / 100.0 + 0.0,
            kind: commonest_first(kinds).next().unwrap_or(PieceKind::Floor),
        };
        Verdict {
            index,
            piece,
            worth,
            bounds: (low, high),
            is_bare,
            is_room,
        }
    }

    fn name_under(&self, place: DVec3) -> Option<&str> {
        let hits = self
            .probe
            .hits(place + DVec3::Y * 0.3, place - DVec3::Y * 0.5);
        let top = hits.iter().find(|hit| !hit.is_back).or(hits.first())?;
        Some(self.geometry.node_of(top.index).name())
    }

    /// Why the floor at a place was turned over, if it was.
    fn reversal_under(&self, place: DVec3) -> Option<Reversal> {
        let hits = self
            .probe
            .hits(place + DVec3::Y * 0.15, place - DVec3::Y * 0.15);
        hits.iter()
            .find_map(|hit| self.geometry.reversal(hit.index))
    }

    fn look_from(&self, place: DVec3) -> (PieceKind, f64) {
        let reversal = self.reversal_under(place);
        let (kind, worth) = self.look_round(place, reversal);
        match reversal {
            // It may be a ceiling after all, so it counts only as a part of the floor that it joins.
            Some(Reversal::UpperStorey) => (kind, worth.min(ON_A_ROOF)),
            _ => (kind, worth),
        }
    }

    /// Whether a place on a floor that was turned over is in a solid. The walls there may be wound
    /// either way too, so it is told by how many faces lie round it: a room's walls have two each.
    fn is_enclosed(&self, eye: DVec3, reversal: Reversal) -> bool {
        let depth = |side| self.geometry.depth(self.probe, eye, side);
        let is_solid = |&depth: &i32| match reversal {
            Reversal::BoxRoom => false,
            Reversal::Ground => depth != 0,
            Reversal::Indoors | Reversal::UpperStorey => depth > 0,
        };
        (Geometry::SIDES.into_iter().map(depth).filter(is_solid)).count() >= 3
    }

    fn look_round(&self, place: DVec3, reversal: Option<Reversal>) -> (PieceKind, f64) {
        let agent = self.geometry.agent;
        let eye = place + DVec3::Y * EYE.min(0.7 * agent.height);
        let (mut walls, ceiling) = (self.walls_round(eye), self.first(eye, DVec3::Y * PLUMB));
        if let Some(reversal) = reversal {
            if ceiling.is_some() && self.is_enclosed(eye, reversal) {
                return (PieceKind::Inside, IN_A_SHELL);
            }
            walls.iter_mut().for_each(|wall| wall.is_back = false);
        }
        let backs = walls.iter().filter(|wall| wall.is_back).count();
        let fronts = walls.len() - backs;
        let is_under_a_top = reversal.is_none() && ceiling.is_some_and(|ceiling| ceiling.is_back);
        if 4 * backs >= 3 * DIRECTIONS || is_under_a_top && (fronts == 0 || backs > fronts) {
            let is_seen = |wall: &Hit| self.geometry.node_of(wall.index).is_double_sided();
            // Turning a whole level over for its floors' sake may have turned its walls away.
            let is_shell = fronts > 0
                || self.geometry.turned_over.is_some()
                || walls.iter().any(|w| is_seen(w) && w.triangle.is_upright());
            return (
                PieceKind::Inside,
                if is_shell { IN_A_SHELL } else { IN_A_SOLID },
            );
        } else if ceiling.is_some_and(|ceiling| ceiling.point.y - eye.y < SIGHT) {
            return (PieceKind::Floor, UNDER_A_CEILING);
        }
        // Unlike the ground, a roof has walls under it.
        let has_walls = |eye: DVec3| {
            let walls = self.walls_round(eye).into_iter();
            3 * walls.filter(|wall| wall.triangle.is_upright()).count() > DIRECTIONS
        };
        let below = place - DVec3::Y * agent.height;
        let floors = self.probe.hits(below, below - DVec3::Y * PLUMB).into_iter();
        let floors = floors.filter(|hit| hit.triangle.is_floor(agent.slope));
        let is_over_a_room = floors
            .take(3)
            .any(|floor| has_walls(floor.point + (eye - place)));
        let is_wall = |hit: &Hit| !hit.is_back && hit.triangle.is_upright();
        match (is_over_a_room, 4 * fronts > DIRECTIONS) {
            (true, false) => (PieceKind::Roof, ON_A_ROOF),
            (true, true) => (PieceKind::Floor, RAISED),
            (false, false) if has_walls(below) => (PieceKind::Floor, RAISED),
            (false, _) if walls.iter().any(is_wall) => (PieceKind::Floor, BY_WALLS),
            (false, _) => (PieceKind::Floor, IN_THE_OPEN),
        }
    }

    fn walls_round(&self, eye: DVec3) -> Vec<Hit> {
        let look = |turn: usize| {
            let direction = DVec2::from_angle((turn as f64 + 0.3) * TAU / DIRECTIONS as f64);
            self.first(eye, DVec3::new(direction.x, 0.0, direction.y) * SIGHT)
        };
        (0..DIRECTIONS).filter_map(look).collect()
    }

    fn first(&self, eye: DVec3, reach: DVec3) -> Option<Hit> {
        let mut hits = self.probe.hits(eye, eye + reach).into_iter();
        hits.find(|hit| !self.geometry.is_sky(hit.index))
    }
}

/// Points spread evenly over a mesh's area.
fn places(mesh: &Mesh, area: f64) -> Vec<DVec3> {
    let (mut places, mut passed) = (Vec::new(), 0.0);
    for face in mesh.faces() {
        passed += face.normal().y;
        while places.len() < PLACES && (places.len() as f64 + 0.5) * area < passed * PLACES as f64 {
            places.push(face.centre().lerp(face.0[places.len() % 3], 0.4));
        }
    }
    places
}

fn commonest_first<T: Ord + Copy>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    items.sort_unstable();
    let mut runs: Vec<_> = items
        .chunk_by(T::eq)
        .map(|run| (run[0], run.len()))
        .collect();
    runs.sort_by_key(|run| std::cmp::Reverse(run.1));
    runs.into_iter().map(|run| run.0)
}

fn is_backdrop(name: &str) -> bool {
    let mut words = String::new();
    for (before, letter) in " ".chars().chain(name.chars()).zip(name.chars()) {
        if before.is_lowercase() && letter.is_uppercase() {
            words.push(' ');
        }
        words.push(if letter.is_alphabetic() {
            letter.to_ascii_lowercase()
        } else {
            ' '
        });
    }
    let is_in = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
    let mut words = words
        .split_whitespace()
        .filter(|word| !is_in(SHAPE_WORDS, word))
        .peekable();
    words.peek().is_some() && words.all(|word| is_in(BACKDROP_WORDS, word))
}
