use std::sync::OnceLock;

use glam::DVec2;

use crate::{Location, VertexId, Visibility, WalkableMesh};

/// The sine of an angle that counts as none.
const STRAIGHT: f64 = 1e-7;

/// A vertex that juts into the floor, or lies in a straight wall. Only there can a route bend.
#[derive(Clone, Debug)]
pub(crate) struct Corner {
    pub place: Location,
    /// The unit directions of the walls that end and start here.
    incoming: DVec2,
    outgoing: DVec2,
    /// The unit vector that points into the floor, midway between the walls.
    pub outward: DVec2,
    /// Radians from `outward` to either wall's normal.
    pub half_span: f64,
    links: OnceLock<Links>,
}

/// A straight way to another corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub to: u32,
    pub direction: DVec2,
    pub length: f64,
}

#[derive(Clone, Debug)]
struct Links {
    /// Every corner in sight, those first that a taut string can run to.
    all: Box<[Link]>,
    taut: usize,
}

impl Corner {
    /// Whether a line through the corner has both walls on one side.
    pub fn is_grazed_by(&self, direction: DVec2) -> bool {
        let (before, after) = (
            direction.perp_dot(self.incoming),
            direction.perp_dot(self.outgoing),
        );
        before * after <= 0.0
            || before.abs().min(after.abs()) <= STRAIGHT * direction.abs().element_sum()
    }

    /// The unit vector at an angle from `outward`, which rises in the direction of the outline.
    pub fn normal(&self, angle: f64) -> DVec2 {
        DVec2::from_angle(-angle).rotate(self.outward)
    }

    /// A quick test that passes every unit vector within `slack` of those between the normals of
    /// the two walls.
    pub fn may_face(&self, normal: DVec2, slack: f64) -> bool {
        normal.dot(self.outward) >= self.incoming.perp().dot(self.outward) - slack - 1e-5
    }

    /// Whether a string that comes and goes in these directions is pulled against the corner.
    pub fn holds_taut(&self, coming: DVec2, going: DVec2) -> bool {
        let slack = STRAIGHT * coming.abs().element_sum() * going.abs().element_sum();
        let turn = coming.perp_dot(going);
        turn.abs() <= slack || turn * coming.perp_dot(self.outward) <= 0.0
    }
}

/// The visibility graph of a mesh's corners. A corner's links are found when a route first
/// comes by, so a large level costs only what is walked of it.
#[derive(Clone, Debug)]
pub(crate) struct Corners {
    pub list: Vec<Corner>,
    at_vertex: Vec<Option<u32>>,
}

impl Corners {
    pub fn of(mesh: &WalkableMesh) -> &Self {
        mesh.index.corners.get_or_init(|| {
            let direction =
                |from, to| (mesh.position(to) - mesh.position(from)).normalize_or_zero();
            let (mut list, mut at_vertex) = (Vec::new(), vec![None; mesh.vertices().len()]);
            for before in mesh.walls() {
                let after = mesh.walls()[before.to.index()];
                let (incoming, outgoing) = (
                    direction(before.from, before.to),
                    direction(after.from, after.to),
                );
                let (sine, cosine) = (outgoing.perp_dot(incoming), outgoing.dot(incoming));
                // Walls that double back are a sharp nook if one triangle has both, else a blade.
                if sine < -STRAIGHT || cosine < 0.0 && before.triangle == after.triangle {
                    continue;
                }
                at_vertex[after.from.index()] = Some(list.len() as u32);
                list.push(Corner {
                    place: Location {
                        triangle: after.triangle,
                        position: mesh.position(after.from),
                    },
                    incoming,
                    outgoing,
                    outward: ((incoming + outgoing).perp() + incoming - outgoing)
                        .normalize_or_zero(),
                    half_span: sine.abs().atan2(cosine) / 2.0,
                    links: OnceLock::new(),
                });
            }
            Self { list, at_vertex }
        })
    }

    /// The corners that a computed view holds.
    pub fn in_view<'a>(
        &'a self,
        mesh: &'a WalkableMesh,
        view: &'a Visibility,
    ) -> impl Iterator<Item = (usize, &'a Corner)> {
        let at = |vertex: VertexId| self.at_vertex[vertex.index()];
        view.vertices(mesh)
            .filter_map(at)
            .map(|index| (index as usize, &self.list[index as usize]))
    }

    /// The links of a corner that graze both their ends.
    pub fn taut_links(&self, corner: usize, mesh: &WalkableMesh, view: &mut Visibility) -> &[Link] {
        let links = self.links(corner, mesh, view);
        &links.all[..links.taut]
    }

    /// The links to every corner in sight.
    pub fn all_links(&self, corner: usize, mesh: &WalkableMesh, view: &mut Visibility) -> &[Link] {
        &self.links(corner, mesh, view).all
    }

    fn links(&self, index: usize, mesh: &WalkableMesh, view: &mut Visibility) -> &Links {
        let corner = &self.list[index];
        corner.links.get_or_init(|| {
            view.look(mesh, corner.place, f64::INFINITY);
            let (mut all, mut slack) = (Vec::new(), Vec::new());
            for (to, other) in self.in_view(mesh, view).filter(|&(to, _)| to != index) {
                let offset = other.place.position - corner.place.position;
                let (direction, length) = offset.normalize_and_length();
                let link = Link {
                    to: to as u32,
                    direction,
                    length,
                };
                let taut = corner.is_grazed_by(offset) && other.is_grazed_by(offset);
                if taut {
                    all.push(link)
                } else {
                    slack.push(link)
                }
            }
            let taut = all.len();
            all.append(&mut slack);
            Links {
                all: all.into(),
                taut,
            }
        })
    }
}
