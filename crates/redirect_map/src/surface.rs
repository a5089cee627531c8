use std::sync::OnceLock;

use glam::{DVec2, DVec3};

use crate::TriangleId;
use crate::boxes::Boxes;
use crate::error::Flaw;
use crate::plane::{contains, flatten, height_on, lift, nearest_on_triangle};
use crate::point::{MAX_COORDINATE, is_in_range};

/// Up to this many triangles, looking at each is quicker than asking the index.
const SHORT_LIST: usize = 48;

/// The navmesh's own surface, where it has hills and ramps that the walkable mesh flattens.
#[derive(Clone, Debug, Default)]
pub(crate) struct Surface {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each walkable triangle, the triangles under it on its storey, in ascending order.
    /// A list is empty where the walkable triangle is true, and there are none if all are.
    pub under: Vec<Vec<u32>>,
    pub index: OnceLock<Boxes>,
}

impl Surface {
    /// The height under a point of a walkable triangle, or `None` where that triangle is true.
    pub fn height(&self, triangle: TriangleId, position: DVec2) -> Option<f64> {
        let under = self.under.get(triangle.index())?;
        let holds = |facet: &[DVec3; 3]| contains(flatten(*facet), position);
        let facets = || under.iter().map(|&facet| self.facet(facet as usize));
        let holding = if under.len() <= SHORT_LIST || !position.is_finite() {
            facets().find(holds)
        } else {
            let all = || (0..self.triangles.len()).map(|facet| self.facet(facet));
            let index = self.index.get_or_init(|| Boxes::new(all()));
            let near = index.near(&[lift(position, 0.0)], 0.0, MAX_COORDINATE);
            let listed = near.filter(|&facet| under.binary_search(&(facet as u32)).is_ok());
            listed.map(|facet| self.facet(facet)).find(holds)
        };
        if let Some(facet) = holding {
            return Some(height_on(facet, position));
        }
        // Simplifying the outline adds a little floor that the source does not have.
        let nearest = facets().map(|facet| {
            let nearest = nearest_on_triangle(position, flatten(facet));
            (nearest.distance_squared(position), facet, nearest)
        });
        let (_, facet, nearest) = nearest.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(height_on(facet, nearest))
    }

    /// Adds the surface of another piece, whose walkable triangles start at an index.
    pub fn append(&mut self, other: &Self, first_walkable: usize) {
        let (first_vertex, first_facet) = (self.vertices.len() as u32, self.triangles.len() as u32);
        self.vertices.extend(&other.vertices);
        let facets = other.triangles.iter();
        (self.triangles).extend(facets.map(|facet| facet.map(|vertex| first_vertex + vertex)));
        self.under.resize(first_walkable, Vec::new());
        let shifted = |list: &Vec<u32>| list.iter().map(|facet| first_facet + facet).collect();
        self.under.extend(other.under.iter().map(shifted));
    }

    fn facet(&self, facet: usize) -> [DVec3; 3] {
        self.triangles[facet].map(|vertex| self.vertices[vertex as usize])
    }

    pub fn validate(&self) -> Result<(), Flaw> {
        let require = |holds, item, problem| Flaw::unless(holds, item, problem, DVec3::ZERO);
        for (number, &vertex) in self.vertices.iter().enumerate() {
            require(
                is_in_range(vertex),
                ("surface vertex", number),
                "is out of range",
            )?;
        }
        for (number, triangle) in self.triangles.iter().enumerate() {
            let exist = triangle.iter().all(|&v| (v as usize) < self.vertices.len());
            require(
                exist,
                ("surface triangle", number),
                "has an index out of range",
            )?;
        }
        for (number, list) in self.under.iter().enumerate() {
            let exist = list.iter().all(|&t| (t as usize) < self.triangles.len());
            let item = ("the surface under triangle", number);
            require(exist, item, "has an index out of range")?;
            require(list.is_sorted(), item, "is out of order")?;
        }
        Ok(())
    }
}
