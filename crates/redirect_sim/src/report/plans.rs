//! The level and the room from above, as SVG. North, which is −Z, is up.

use glam::{DVec2, Vec3Swizzles};
use redirect_map::WalkableMesh;
use redirect_steer::Room;

use super::HeatMap;
use super::markup::{css_colour, each, round_step, series_colour, tidy};
use crate::{PathPoint, Run};

/// The side of a plan in its own units, and the margin within that.
const SIDE: f64 = 500.0;
const MARGIN: f64 = 24.0;
/// The virtual metres of the first walk that are drawn. More would fill the room with lines.
pub(super) const METRES_SHOWN: f64 = 80.0;

/// Maps a box of the world onto a plan.
pub(super) struct Frame {
    centre: DVec2,
    scale: f64,
}

impl Frame {
    fn round(points: impl Iterator<Item = DVec2>, least_metres: f64) -> Self {
        let (low, high) = points.fold((DVec2::MAX, DVec2::MIN), |(low, high), point| {
            (low.min(point), high.max(point))
        });
        let metres = (high - low).max_element().max(least_metres);
        Self {
            centre: low.midpoint(high),
            scale: (SIDE - 2.0 * MARGIN) / metres,
        }
    }

    fn at(&self, point: DVec2) -> DVec2 {
        (((point - self.centre) * self.scale + SIDE / 2.0) * 10.0).round() / 10.0
    }

    fn line(&self, points: impl IntoIterator<Item = DVec2>) -> String {
        "M".to_owned()
            + &each(points, |point| {
                format!("{} {} ", self.at(point).x, self.at(point).y)
            })
    }

    fn plan(&self, description: &str, content: &str) -> String {
        let metres = tidy(round_step(SIDE / 12.0 / self.scale));
        let (length, y) = (tidy(metres * self.scale), SIDE - 8.0);
        format!(
            r#"<svg class="plan" viewBox="0 0 {SIDE} {SIDE}" role="img" aria-label="{description}">{content}<path class="ink" d="M{MARGIN} {y}h{length}"/><text class="soft" x="{}" y="{}">{metres} m</text></svg>"#,
            MARGIN + length + 6.0,
            y + 4.0,
        )
    }
}

/// A floor that several plans show: it is defined once, under an id.
pub(super) struct Floor {
    id: &'static str,
    frame: Frame,
    area: String,
    obstacles: String,
}

impl Floor {
    pub fn of_level(mesh: &WalkableMesh) -> Self {
        let frame = Frame::round(mesh.vertices().iter().map(|vertex| vertex.xz()), 1.0);
        // Every outline has its floor on the same side, so overlapping storeys add up and holes cancel.
        let (mut is_drawn, mut area) = (vec![false; mesh.walls().len()], String::new());
        for first in 0..is_drawn.len() {
            let (mut ring, mut wall) = (Vec::new(), first);
            while !std::mem::replace(&mut is_drawn[wall], true) {
                ring.push(mesh.position(mesh.walls()[wall].from));
                wall = mesh.walls()[wall].to.index();
            }
            if !ring.is_empty() {
                area += &(frame.line(ring) + "z");
            }
        }
        Self {
            id: "level",
            frame,
            area,
            obstacles: String::new(),
        }
    }

    pub fn of_room(room: &Room) -> Self {
        let frame = Frame::round(room.boundary().iter().copied(), 1.0);
        let ring = |corners: &[DVec2]| frame.line(corners.iter().copied()) + "z";
        let (area, obstacles) = (
            ring(room.boundary()),
            each(room.obstacles(), |obstacle| {
                format!(r#"<path class="obstacle" d="{}"/>"#, ring(obstacle))
            }),
        );
        Self {
            id: "room",
            frame,
            area,
            obstacles,
        }
    }

    pub fn definition(&self) -> String {
        let Self { id, area, .. } = self;
        format!(
            r##"<path id="{id}" d="{area}" vector-effect="non-scaling-stroke"/><clipPath id="in-{id}"><use href="#{id}"/></clipPath>"##
        )
    }

    /// The floor with something on it, as seen in another frame.
    fn under(&self, view: &Frame, content: &str) -> String {
        let scale = view.scale / self.frame.scale;
        let shift = (self.frame.centre - view.centre) * view.scale + SIDE / 2.0 * (1.0 - scale);
        let Self { id, obstacles, .. } = self;
        format!(
            r##"<g transform="translate({} {}) scale({scale:.5})"><use class="floor" href="#{id}"/><g clip-path="url(#in-{id})">{content}</g><use class="wall" href="#{id}"/>{obstacles}</g>"##,
            tidy(shift.x),
            tidy(shift.y),
        )
    }

    pub fn heat(&self, heat: &HeatMap) -> String {
        let side = tidy(heat.cell_size * self.frame.scale + 0.2);
        let cells = each(&heat.cells, |cell| {
            let DVec2 { x, y } = self.frame.at(cell.centre.xz() - heat.cell_size / 2.0);
            format!(
                r#"<rect x="{x}" y="{y}" width="{side}" height="{side}" fill="{}"><title>{} in {:.0} m walked, at {:.1}</title></rect>"#,
                css_colour(heat.colour(cell)),
                cell.resets,
                cell.metres,
                cell.centre,
            )
        });
        self.frame.plan(
            &format!("Resets in each part of the {}", self.id),
            &self.under(&self.frame, &cells),
        )
    }
}

/// The start of a run in the level, or on a blank sheet without one, and then in the room.
pub(super) fn paths(run: &Run, level: Option<&Floor>, room: &Floor) -> [String; 2] {
    let shown = &run.path[..run
        .path
        .partition_point(|point| point.walked <= METRES_SHOWN)];
    let resets = || {
        run.reset_places
            .iter()
            .take_while(|place| place.walked <= METRES_SHOWN)
    };
    let in_level = |point: &PathPoint| point.position.xz();
    let view = Frame::round(shown.iter().map(in_level), 15.0);
    let floor = level
        .map(|level| level.under(&view, ""))
        .unwrap_or_default();
    let virtual_path = walk(
        &view,
        shown.iter().map(in_level).collect(),
        resets().map(|place| place.position.xz()),
    );
    let real_path = walk(
        &room.frame,
        shown.iter().map(|point| point.room).collect(),
        resets().map(|place| place.room),
    );
    [
        view.plan("The walk in the virtual world", &(floor + &virtual_path)),
        room.frame.plan(
            "The same walk in the room",
            &(room.under(&room.frame, "") + &real_path),
        ),
    ]
}

/// The first metres of each of some runs in one room, in a colour each.
pub(super) fn real_paths<'a>(
    runs: impl Iterator<Item = &'a Run>,
    metres: f64,
    room: &Floor,
) -> String {
    let paths = each(runs.enumerate(), |(index, run)| {
        let points = run.path.iter().take_while(|point| point.walked <= metres);
        let resets = run
            .reset_places
            .iter()
            .take_while(|place| place.walked <= metres);
        let dots = each(resets, |place| {
            let DVec2 { x, y } = room.frame.at(place.room);
            format!(r#"<circle class="start" cx="{x}" cy="{y}" r="5"/>"#)
        });
        let path = walk(
            &room.frame,
            points.map(|point| point.room).collect(),
            std::iter::empty(),
        );
        format!(
            r#"<g style="color:{}">{path}{dots}</g>"#,
            series_colour(index)
        )
    });
    (room.frame).plan(
        "Every player's path in the room",
        &(room.under(&room.frame, "") + &paths),
    )
}

/// A path with its start, and its resets numbered so that the two plans can be matched up.
fn walk(frame: &Frame, points: Vec<DVec2>, resets: impl Iterator<Item = DVec2>) -> String {
    let start = each(points.first(), |&start| {
        let DVec2 { x, y } = frame.at(start);
        format!(r#"<path class="start" d="M{x} {y}m0 -8l8 8l-8 8l-8 -8z"/>"#)
    });
    let marks = each(resets.zip(1..), |(place, number): (DVec2, u32)| {
        let DVec2 { x, y } = frame.at(place);
        format!(
            r#"<circle class="reset" cx="{x}" cy="{y}" r="8"/><text class="number middle" x="{x}" y="{}">{number}</text>"#,
            tidy(y + 3.4)
        )
    });
    format!(
        r#"<path class="series" d="{}"/>{start}{marks}"#,
        frame.line(points)
    )
}
