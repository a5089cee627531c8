//! Where resets happen.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};

use crate::{Run, Simulation};

/// The sides that a cell may have, in metres. The smallest is taken that gives few enough cells.
const CELL_SIZES: [f64; 8] = [0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0];
const MOST_CELLS: f64 = 700.0;
/// Metres of height within which the floors in one square are one cell.
const STOREY: f64 = 2.0;
/// From few resets to many. It darkens steadily, so it reads in grey and with any colour vision.
const RAMP: [[u8; 3]; 5] = [
    [253, 231, 164],
    [251, 163, 88],
    [224, 85, 78],
    [148, 38, 110],
    [56, 15, 96],
];

/// How many resets happened in each square of a floor.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HeatMap {
    /// The side of a cell, in metres.
    pub cell_size: f64,
    /// The cells that had a reset, from the lowest to the highest. Each storey has its own.
    pub cells: Vec<HeatCell>,
    /// The most resets in one cell.
    pub most: usize,
}

/// A square of a [`HeatMap`], with its sides along x and z.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeatCell {
    /// Its middle, at the mean height of the floor under its resets, in metres.
    pub centre: DVec3,
    /// How many resets started in it.
    pub resets: usize,
    /// The metres walked in it, which tell a busy place from a troublesome one.
    pub metres: f64,
}

impl HeatMap {
    /// A cell's colour in sRGB, from pale yellow for one reset to dark purple for the most.
    pub fn colour(&self, cell: &HeatCell) -> [u8; 3] {
        ramp(cell.resets.saturating_sub(1) as f64 / (self.most.max(2) - 1) as f64)
    }
}

pub(super) fn ramp(share: f64) -> [u8; 3] {
    let along = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let index = (along as usize).min(RAMP.len() - 2);
    let [from, to] =
        [RAMP[index], RAMP[index + 1]].map(|colour| DVec3::from(colour.map(f64::from)));
    from.lerp(to, along - index as f64)
        .round()
        .to_array()
        .map(|channel| channel as u8)
}

/// One storey of one square, while it is being counted.
#[derive(Clone, Copy, Debug)]
struct Count {
    /// The first height that was seen here.
    floor: f64,
    resets: usize,
    reset_heights: f64,
    metres: f64,
}

/// A heat map that runs can be added to.
#[derive(Clone, Debug)]
pub(crate) struct HeatGrid {
    size: f64,
    squares: BTreeMap<[i64; 2], Vec<Count>>,
}

impl HeatGrid {
    /// A run's grids for the level, which is empty without one, and for the room.
    pub fn both(simulation: &Simulation, run: &Run) -> [Self; 2] {
        let level_area = simulation.bake.as_ref().map(|bake| bake.mesh().area());
        let mut level = Self::for_area(level_area.unwrap_or(0.0));
        let mut room = Self::for_area(simulation.room.floor_area());
        let steps = run.path.windows(2).map(|pair| {
            (
                pair[0].position,
                pair[0].room,
                0,
                pair[1].walked - pair[0].walked,
            )
        });
        let resets = run
            .reset_places
            .iter()
            .map(|place| (place.position, place.room, 1, 0.0));
        for (position, in_room, resets, metres) in steps.chain(resets) {
            let count = |floor: f64| Count {
                floor,
                resets,
                reset_heights: floor * resets as f64,
                metres,
            };
            room.add(room.square_of(in_room), count(0.0));
            if level_area.is_some() {
                level.add(
                    level.square_of(DVec2::new(position.x, position.z)),
                    count(position.y),
                );
            }
        }
        [level, room]
    }

    fn for_area(area: f64) -> Self {
        let size = CELL_SIZES
            .into_iter()
            .find(|size| area / (size * size) <= MOST_CELLS);
        Self {
            size: size.unwrap_or((area / MOST_CELLS).sqrt().ceil()),
            squares: BTreeMap::new(),
        }
    }

    fn square_of(&self, position: DVec2) -> [i64; 2] {
        (position / self.size).floor().as_i64vec2().to_array()
    }

    fn add(&mut self, square: [i64; 2], count: Count) {
        let storeys = self.squares.entry(square).or_default();
        match storeys
            .iter_mut()
            .find(|storey| (storey.floor - count.floor).abs() < STOREY)
        {
            Some(storey) => {
                storey.resets += count.resets;
                storey.reset_heights += count.reset_heights;
                storey.metres += count.metres;
            }
            None => storeys.push(count),
        }
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        for (square, storeys) in other.squares {
            storeys
                .into_iter()
                .for_each(|count| self.add(square, count));
        }
        self
    }

    pub(super) fn finish(self) -> HeatMap {
        let mut cells = Vec::new();
        for (square, storeys) in &self.squares {
            let [x, z] = square.map(|index| (index as f64 + 0.5) * self.size);
            cells.extend(
                storeys
                    .iter()
                    .filter(|count| count.resets > 0)
                    .map(|count| HeatCell {
                        centre: DVec3::new(x, count.reset_heights / count.resets as f64, z),
                        resets: count.resets,
                        metres: count.metres,
                    }),
            );
        }
        cells.sort_by(|a, b| a.centre.y.total_cmp(&b.centre.y));
        let most = cells.iter().map(|cell| cell.resets).max().unwrap_or(0);
        HeatMap {
            cell_size: self.size,
            cells,
            most,
        }
    }
}
