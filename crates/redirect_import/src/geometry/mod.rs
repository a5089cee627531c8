//! The triangles that a generator is given: a level's, without foliage and the right way up.

mod foliage;
mod hint;
mod probe;
mod reversed;
mod sky;

use glam::{DVec3, Vec3Swizzles};
use redirect_map::{Agent, Hint, Source};

pub(crate) use self::probe::{Hit, Probe};
pub(crate) use self::reversed::Reversal;
use crate::node::source_transform;
use crate::triangle::{Triangle, bounds, quantile};
use crate::{ImportError, Node};

/// Metres from the origin beyond which a bake takes nothing.
const MAX_COORDINATE: f64 = 1e7;
/// Metres above and below a seed within which a face is what it stands on.
const UNDERFOOT: [f64; 2] = [0.5, 2.5];

/// Triangles in metres, with Y up.
pub(crate) struct Geometry<'a> {
    pub triangles: Vec<Triangle>,
    pub agent: Agent,
    /// What was turned over, in words.
    pub turned_over: Option<String>,
    nodes: &'a [&'a Node],
    owners: Vec<Owner>,
}

#[derive(Clone, Copy)]
struct Owner {
    node: u32,
    is_sky: bool,
    reversal: Option<Reversal>,
}

impl<'a> Geometry<'a> {
    /// Metres within which a ray leaves any level that people walk.
    pub const FAR: f64 = 1e5;
    /// The four ways along the plan's axes, in which rays are quickest to cast.
    pub const SIDES: [DVec3; 4] = [DVec3::X, DVec3::NEG_X, DVec3::Z, DVec3::NEG_Z];

    /// The level without its foliage, and with its faces as they were wound.
    pub fn as_modelled(nodes: &'a [&'a Node], source: &Source) -> Self {
        let (mut geometry, cut_out) = Self::gather(nodes, source);
        if source.navmesh {
            return geometry;
        }
        let slope = source.agent.slope;
        geometry.remove(foliage::find(&geometry.triangles, cut_out, slope));
        for index in sky::find(&geometry.triangles, slope) {
            geometry.owners[index].is_sky = true;
        }
        geometry
    }

    /// The same, with its floors facing up.
    pub fn new(nodes: &'a [&'a Node], source: &Source, seed: Option<DVec3>) -> Self {
        let (mut geometry, slope) = (Self::as_modelled(nodes, source), source.agent.slope);
        if source.navmesh {
            return geometry;
        }
        let is_turned = geometry.floors_look_down() || reversed::is_inside_out(&geometry);
        if is_turned {
            geometry.turn_over(|owner| !owner.is_sky);
            geometry.turned_over = Some("the level's faces look down, so it was turned inside out; export it with its normals outward".into());
        }
        if let Some(seed) = seed {
            geometry.face_up_under(seed, is_turned);
        }
        // A sky stays as a wall, but nobody walks on it.
        let is_sky_floor = |&n: &usize| geometry.is_sky(n) && geometry.triangles[n].is_floor(slope);
        geometry.remove((0..geometry.owners.len()).filter(is_sky_floor).collect());
        reversed::turn_up(&mut geometry);
        geometry
    }

    /// Also gives the triangles that are cut out.
    fn gather(nodes: &'a [&'a Node], source: &Source) -> (Self, Vec<usize>) {
        let transform = source_transform(source);
        let count = nodes.iter().map(|node| node.triangles().len()).sum();
        let (mut triangles, mut owners) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let mut cut_out = Vec::new();
        for (node, number) in nodes.iter().zip(0..) {
            let either_way = node.may_be_inside_out();
            for (index, corners) in node.triangles().iter().enumerate() {
                let triangle = Triangle(corners.map(|n| transform * node.vertices()[n as usize]));
                if (triangle.0.iter()).any(|corner| corner.abs().max_element() > MAX_COORDINATE) {
                    continue;
                }
                cut_out.extend(node.is_cut_out(index).then_some(triangles.len()));
                let is_turned = either_way && triangle.normal().y < 0.0;
                triangles.push(if is_turned {
                    triangle.flipped()
                } else {
                    triangle
                });
                owners.push(Owner {
                    node: number,
                    is_sky: false,
                    reversal: None,
                });
            }
        }
        let geometry = Self {
            triangles,
            agent: source.agent,
            turned_over: None,
            nodes,
            owners,
        };
        (geometry, cut_out)
    }

    fn remove(&mut self, indices: Vec<usize>) {
        let mut is_kept = vec![true; self.triangles.len()];
        indices.into_iter().for_each(|index| is_kept[index] = false);
        let [mut first, mut second] = [is_kept.iter(), is_kept.iter()];
        self.triangles.retain(|_| first.next() == Some(&true));
        self.owners.retain(|_| second.next() == Some(&true));
    }

    pub fn node_of(&self, triangle: usize) -> &'a Node {
        self.nodes[self.owners[triangle].node as usize]
    }

    pub fn is_sky(&self, triangle: usize) -> bool {
        self.owners[triangle].is_sky
    }

    /// Why a triangle was turned over as a floor, if it was.
    pub fn reversal(&self, triangle: usize) -> Option<Reversal> {
        self.owners[triangle].reversal
    }

    /// The floors that were turned over, by their indices.
    pub fn reversed(&self) -> impl Iterator<Item = (usize, Reversal)> {
        let slope = self.agent.slope;
        (0..self.owners.len())
            .filter_map(|index| Some((index, self.reversal(index)?)))
            .filter(move |&(index, _)| self.triangles[index].is_floor(slope))
    }

    /// The surfaces that a segment passes through, nearest first, each once and without the sky.
    pub fn crossings(&self, probe: &Probe, from: DVec3, to: DVec3) -> Vec<Hit> {
        let mut hits = probe.hits(from, to);
        hits.retain(|hit| !self.is_sky(hit.index));
        // A segment through an edge meets both of its triangles.
        hits.dedup_by(|a, b| a.is_back == b.is_back && a.shares_an_edge_with(b));
        hits
    }

    /// The [`Hit::depth`] of a place, as judged in one direction.
    pub fn depth(&self, probe: &Probe, place: DVec3, direction: DVec3) -> i32 {
        Hit::depth(&self.crossings(probe, place, place + direction * Self::FAR))
    }

    pub fn size(&self) -> DVec3 {
        bounds(self.triangles.iter().copied()).map_or(DVec3::ZERO, |(low, high)| high - low)
    }

    pub fn nothing_walkable(&self) -> ImportError {
        ImportError::NothingWalkable { size: self.size() }
    }

    pub fn floors(&self) -> impl Iterator<Item = Triangle> {
        (self.triangles.iter().copied()).filter(|triangle| triangle.is_floor(self.agent.slope))
    }

    pub fn hint(&self) -> Option<Hint> {
        hint::of(self)
    }

    fn without_sky(&self) -> impl Iterator<Item = Triangle> + Clone {
        let all = self.triangles.iter().zip(&self.owners);
        all.filter_map(|(&triangle, owner)| (!owner.is_sky).then_some(triangle))
    }

    /// Whether, at the height of its floors, nearly all looks down: it was
    /// mirrored, or exported with the other winding. What hangs above the floors is a ceiling.
    fn floors_look_down(&self) -> bool {
        let slope = self.agent.slope;
        let floors = self.without_sky().filter(|face| face.is_floor(slope));
        let ceilings = self.without_sky().filter(|t| t.flipped().is_floor(slope));
        let area = |face: Triangle| face.normal().y.abs();
        let up: f64 = floors.clone().map(area).sum();
        if ceilings.clone().map(area).sum::<f64>() <= 20.0 * up {
            return false;
        }
        let head = quantile(floors.map(|t| (t.centre().y, area(t))), 0.5) + self.agent.height;
        let low = ceilings.filter(|face| up == 0.0 || face.bounds().0.y < head);
        low.map(area).sum::<f64>() > 20.0 * up
    }

    /// A seed always wins: what it stands on is floor, be that a sky or wound the other way.
    fn face_up_under(&mut self, seed: DVec3, is_turned: bool) {
        let slope = self.agent.slope;
        let under = (0..self.triangles.len()).filter_map(|index| {
            let face = self.triangles[index];
            let depth = seed.y - face.height_at(seed.xz())?;
            let is_floor = face.is_floor(slope) && !self.is_sky(index);
            (face.is_floor(slope) || face.flipped().is_floor(slope))
                .then_some((index, depth, is_floor))
        });
        let (floors, others): (Vec<_>, Vec<_>) = under.partition(|face| face.2);
        let near = others
            .iter()
            .filter(|face| (-UNDERFOOT[0]..=UNDERFOOT[1]).contains(&face.1));
        let Some(&(index, depth, _)) = near.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs())) else {
            return;
        };
        // The underside of a slab or of a table is no reason to pass over a floor.
        let deepest = if depth.abs() < 0.1 {
            1.5
        } else {
            f64::INFINITY
        };
        if floors
            .iter()
            .any(|floor| (-1.5..deepest).contains(&floor.1))
        {
            return;
        }
        let (node, was_sky) = (self.owners[index].node, self.is_sky(index));
        (self.owners.iter_mut().filter(|o| o.node == node)).for_each(|o| o.is_sky = false);
        if is_turned && !was_sky {
            self.turn_over(|owner| !owner.is_sky);
            self.turned_over = None;
        } else if !self.triangles[index].is_floor(slope) {
            self.turn_over(|owner| owner.node == node);
            let name = self.node_of(index).name();
            self.turned_over = Some(format!(
                "the face under the seed looks down, so node {name:?} was turned inside out"
            ));
        }
    }

    fn turn_over(&mut self, is_chosen: impl Fn(Owner) -> bool) {
        for (triangle, &owner) in self.triangles.iter_mut().zip(&self.owners) {
            if is_chosen(owner) {
                *triangle = triangle.flipped();
            }
        }
    }
}
