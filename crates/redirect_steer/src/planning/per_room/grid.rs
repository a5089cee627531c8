//! A regular grid of points on the real floor, and interpolation between them.

use glam::DVec2;

/// Points in rows along x, the outermost on the edges of a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    origin: DVec2,
    cell: DVec2,
    columns: usize,
    rows: usize,
}

/// A place among four points of a [`Grid`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spot {
    corner: u32,
    columns: u32,
    along_x: f32,
    along_z: f32,
}

impl Grid {
    /// Covers a box at `spacing` metres, or more widely where that takes over `most` points.
    pub fn covering(low: DVec2, high: DVec2, spacing: f64, most: usize) -> Self {
        let size = (high - low).max(DVec2::splat(1e-3));
        let count = |spacing: f64| (size / spacing).round().max(DVec2::ONE) + 1.0;
        let mut spacing = spacing.max((size.x / most as f64 * size.y).sqrt());
        while count(spacing).element_product() > most.max(4) as f64 {
            spacing *= 1.01;
        }
        let count = count(spacing);
        Self {
            origin: low,
            cell: size / (count - 1.0),
            columns: count.x as usize,
            rows: count.y as usize,
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.columns * self.rows
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Metres between neighbours along x and z.
    pub fn cell(&self) -> DVec2 {
        self.cell
    }

    pub fn bounds(&self) -> (DVec2, DVec2) {
        (self.origin, self.point(self.len() - 1))
    }

    pub fn points(&self) -> impl Iterator<Item = DVec2> + '_ {
        (0..self.len()).map(|index| self.point(index))
    }

    fn point(&self, index: usize) -> DVec2 {
        let (column, row) = (index % self.columns, index / self.columns);
        self.origin + self.cell * DVec2::new(column as f64, row as f64)
    }

    /// The nearest place within the grid.
    #[inline]
    pub fn locate(&self, point: DVec2) -> Spot {
        let cells = (point - self.origin) / self.cell;
        let split = |cells: f64, count: usize| {
            let whole = (cells as u32 as usize).min(count - 2);
            (whole, (cells - whole as f64).clamp(0.0, 1.0) as f32)
        };
        let (column, along_x) = split(cells.x, self.columns);
        let (row, along_z) = split(cells.y, self.rows);
        Spot {
            corner: (row * self.columns + column) as u32,
            columns: self.columns as u32,
            along_x,
            along_z,
        }
    }
}

impl Spot {
    /// Interpolates a layer that holds one value for each point of the grid.
    #[inline]
    pub fn read(self, layer: &[f32]) -> f32 {
        let row = |start: usize| {
            let pair = &layer[start..start + 2];
            pair[0] + (pair[1] - pair[0]) * self.along_x
        };
        let near = row(self.corner as usize);
        let far = row(self.corner as usize + self.columns as usize);
        near + (far - near) * self.along_z
    }
}
