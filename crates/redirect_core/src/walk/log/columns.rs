//! Finds the columns of the time, the position and the rotation.

use redirect_files::Column;

use super::names::{Meaning, Name, unit_suffixes};
use super::unit::Quantity;
use super::{Assumption, Axes, Unit, WalkColumn, WalkFormat};

const POSITION_COLUMNS: [WalkColumn; 3] = [WalkColumn::X, WalkColumn::Y, WalkColumn::Z];
const QUATERNION_COLUMNS: [WalkColumn; 4] = [
    WalkColumn::Qx,
    WalkColumn::Qy,
    WalkColumn::Qz,
    WalkColumn::Qw,
];

/// A column of numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Source<'a> {
    pub name: &'a str,
    /// The unit, if the user or the header states it.
    pub unit: Option<Unit>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum RotationColumns<'a> {
    Yaw(Source<'a>),
    Euler([Source<'a>; 3]),
    Quaternion([Source<'a>; 4]),
}

impl<'a> RotationColumns<'a> {
    pub fn sources(&self) -> &[Source<'a>] {
        match self {
            Self::Yaw(source) => std::slice::from_ref(source),
            Self::Euler(sources) => sources,
            Self::Quaternion(sources) => sources,
        }
    }
}

/// The columns that a walk is read from.
#[derive(Debug)]
pub(super) struct Columns<'a> {
    pub time: Source<'a>,
    /// Along the file's x, y and z. Only the height can be absent.
    pub position: [Option<Source<'a>>; 3],
    /// The index in `position` of the height, as far as the user has said.
    pub height: usize,
    pub rotation: Option<RotationColumns<'a>>,
    pub track: &'a str,
    /// Whether the file is a whole walk without its rotation, which was only recognised by name.
    pub is_rotation_optional: bool,
}

impl<'a> Columns<'a> {
    /// Chooses the columns, or says what is wrong with them.
    pub fn find(header: &'a [Column], format: &'a WalkFormat) -> Result<Self, String> {
        let search = Search::new(header, format);
        let time = search.time().ok_or("no column `t`; add it")?;
        let mut position = [None; 3];
        for (source, column) in position.iter_mut().zip(search.position()) {
            *source = (column.map(|c| search.source(c, Quantity::Length))).transpose()?;
        }
        let mut columns = Self {
            time: search.source(time, Quantity::Time)?,
            position,
            height: search.height,
            rotation: search.stated_rotation()?,
            track: search.named(WalkColumn::Track).map_or("track", |c| &c.name),
            is_rotation_optional: false,
        };
        if columns.rotation.is_none() {
            let is_plain = columns.time.name == "t" && columns.has_plain_position();
            columns.is_rotation_optional = is_plain;
            columns.rotation = match search.recognised_rotation(is_plain) {
                Err(_) if is_plain => None,
                rotation => rotation?,
            };
        }
        Ok(columns)
    }

    fn has_plain_position(&self) -> bool {
        (self.position.iter().zip(POSITION_COLUMNS))
            .all(|(source, column)| source.is_none_or(|source| source.name == column.name()))
    }

    pub fn rotation_sources(&self) -> &[Source<'a>] {
        self.rotation.as_ref().map_or(&[], RotationColumns::sources)
    }

    /// Whether the position or the rotation is another tool's, and not `x,y,z,yaw`.
    pub fn are_of_a_head_log(&self) -> bool {
        !self.has_plain_position() || self.rotation_sources().iter().any(|s| s.name != "yaw")
    }

    /// Whether the rotation is named as in Unity's `Transform`.
    pub fn has_unity_rotation(&self) -> bool {
        let first = self.rotation_sources().first();
        first
            .and_then(|source| Name::recognise(source.name))
            .is_some_and(Name::is_unity_rotation)
    }

    /// What was taken from the header, and not from `format`.
    pub fn assumptions(&self, format: &WalkFormat) -> Vec<Assumption> {
        let position: Vec<_> = self.position.iter().flatten().copied().collect();
        let sources = [&[self.time][..], &position, self.rotation_sources()].concat();
        let is_given = |name: &str| {
            ["t", "x", "y", "z", "yaw"].contains(&name)
                || format.titles().any(|title| Column::new(title).name == name)
        };
        let names = |sources: &[Source]| sources.iter().map(|s| s.name.to_owned()).collect();
        let mut assumptions = Vec::new();
        if !sources.iter().all(|source| is_given(source.name)) {
            assumptions.push(Assumption::Columns {
                time: self.time.name.to_owned(),
                position: names(&position),
                rotation: names(self.rotation_sources()),
            });
        }
        let is_used = |unit: &Unit| sources.iter().any(|source| source.unit == Some(*unit));
        let is_news = |unit: &Unit| !unit.is_si() && format.unit(unit.quantity()).is_none();
        let units = Unit::ALL.into_iter().filter(is_used).filter(is_news);
        assumptions.extend(units.map(Assumption::Unit));
        assumptions
    }
}

/// The columns that a line lacks to be the header of a walk.
pub(super) fn missing(header: &[Column], format: &WalkFormat) -> Vec<String> {
    let search = Search::new(header, format);
    let absent = format
        .titles()
        .filter(|title| search.titled(title).is_none());
    let mut missing: Vec<_> = absent.map(str::to_owned).collect();
    let position = POSITION_COLUMNS.into_iter().zip(search.position());
    let needed = position.filter(|(column, _)| *column != POSITION_COLUMNS[search.height]);
    for (column, found) in [(WalkColumn::Time, search.time())]
        .into_iter()
        .chain(needed)
    {
        if found.is_none() && format.title(column).is_none() {
            missing.push(column.to_string());
        }
    }
    missing
}

struct Search<'a> {
    header: &'a [Column],
    format: &'a WalkFormat,
    /// The columns with a known name, the surest first.
    known: Vec<(Name, &'a Column)>,
    /// The index of the axis that the user says is up, or else of y.
    height: usize,
}

impl<'a> Search<'a> {
    fn new(header: &'a [Column], format: &'a WalkFormat) -> Self {
        let recognise = |column: &'a Column| Some((Name::recognise(&column.name)?, column));
        let mut known: Vec<_> = header.iter().filter_map(recognise).collect();
        known.sort_by_key(|(name, _)| (name.subject, name.meaning));
        known.dedup_by_key(|(name, _)| (name.subject, name.meaning));
        let height = format.axes.unwrap_or(Axes::OPENXR).up.index();
        Self {
            header,
            format,
            known,
            height,
        }
    }

    fn titled(&self, title: &str) -> Option<&'a Column> {
        let name = Column::new(title).name;
        self.header.iter().find(|column| column.name == name)
    }

    /// The column that the user gave for this value, or else the one with its plain name.
    fn named(&self, column: WalkColumn) -> Option<&'a Column> {
        self.titled(self.format.title(column).unwrap_or(column.name()))
    }

    fn first(&self, is_wanted: impl Fn(Meaning) -> bool) -> Option<&'a Column> {
        let found = self.known.iter().find(|(name, _)| is_wanted(name.meaning));
        found.map(|(_, column)| *column)
    }

    /// Each set of columns whose names differ only in their axis, by component.
    fn sets(
        &self,
        split: fn(Meaning) -> Option<(usize, usize)>,
    ) -> impl Iterator<Item = [Option<&'a Column>; 4]> {
        let key = move |name: &Name| split(name.meaning).map(|(word, _)| (name.subject, word));
        let groups = self.known.chunk_by(move |a, b| key(&a.0) == key(&b.0));
        groups.map(move |group| {
            let mut set = [None; 4];
            for (name, column) in group {
                if let Some((_, component)) = split(name.meaning) {
                    set[component] = Some(*column);
                }
            }
            set
        })
    }

    fn time(&self) -> Option<&'a Column> {
        (self.named(WalkColumn::Time))
            .or_else(|| self.first(|meaning| matches!(meaning, Meaning::Time { .. })))
    }

    /// The first set that covers the floor, or else the one that comes nearest.
    fn position(&self) -> [Option<&'a Column>; 3] {
        let named = POSITION_COLUMNS.map(|column| self.named(column));
        let sets = self.sets(|meaning| match meaning {
            Meaning::Position { word, component } => Some((word, component)),
            _ => None,
        });
        let with_titles = sets.map(|set| {
            let title = |axis: usize| self.format.title(POSITION_COLUMNS[axis]);
            [0, 1, 2].map(|axis| title(axis).map_or(set[axis], |_| named[axis]))
        });
        let gaps = |set: &[Option<&Column>; 3]| {
            (0..3)
                .filter(|&axis| axis != self.height && set[axis].is_none())
                .count()
        };
        [named]
            .into_iter()
            .chain(with_titles)
            .min_by_key(gaps)
            .unwrap_or(named)
    }

    /// The rotation that the user named, or else `yaw`.
    fn stated_rotation(&self) -> Result<Option<RotationColumns<'a>>, String> {
        let is_titled = |column: WalkColumn| self.format.title(column).is_some();
        if is_titled(WalkColumn::Yaw) || !QUATERNION_COLUMNS.into_iter().any(is_titled) {
            return self.yaw(self.named(WalkColumn::Yaw));
        }
        let parts = quaternion(QUATERNION_COLUMNS.map(|column| self.named(column)));
        let problem = "a quaternion has four columns; name each of qx, qy, qz and qw";
        Ok(Some(parts.ok_or(problem)?))
    }

    /// Beside `t,x,z`, only a whole quaternion or all three Euler angles are taken for the head's.
    fn recognised_rotation(&self, is_plain: bool) -> Result<Option<RotationColumns<'a>>, String> {
        let sets = || {
            self.sets(|meaning| match meaning {
                Meaning::Rotation { word, component } => Some((word, component)),
                _ => None,
            })
        };
        // Three parts of what is named like a quaternion are no angles.
        let is_angle =
            |column: &&Column| Name::recognise(&column.name).is_some_and(Name::is_unity_rotation);
        let angle_sets = || sets().map(|set| set.map(|column| column.filter(is_angle)));
        let euler = angle_sets().find_map(|[x, y, z, _]| Some([x?, y?, z?]));
        if let Some(parts) = sets().find_map(quaternion) {
            Ok(Some(parts))
        } else if let Some(angles) = euler {
            let [x, y, z] = angles.map(|column| self.source(column, Quantity::Angle));
            Ok(Some(RotationColumns::Euler([x?, y?, z?])))
        } else if is_plain {
            Ok(None)
        } else {
            let yaw = self.first(|meaning| matches!(meaning, Meaning::Yaw { .. }));
            let mut angles = angle_sets().filter(|[.., w]| w.is_none());
            self.yaw(yaw.or_else(|| angles.find_map(|set| set[self.height])))
        }
    }

    fn yaw(&self, column: Option<&'a Column>) -> Result<Option<RotationColumns<'a>>, String> {
        let source = column.map(|column| self.source(column, Quantity::Angle));
        Ok(source.transpose()?.map(RotationColumns::Yaw))
    }

    fn source(&self, column: &'a Column, quantity: Quantity) -> Result<Source<'a>, String> {
        let name = column.name.as_str();
        let last_word = || unit_suffixes(name).find(|(stem, _)| stem.ends_with('_'));
        let in_name = Name::recognise(name).map_or_else(|| Some(last_word()?.1), |name| name.unit);
        let in_brackets = column.unit.as_deref().and_then(|unit| unit.parse().ok());
        let stated = [self.format.unit(quantity), in_brackets, in_name];
        let unit = stated
            .into_iter()
            .flatten()
            .find(|unit| unit.quantity() == quantity);
        match column.foreign_unit() {
            Some(unknown) if unit.is_none() => Err(format!(
                "`{name}` is in `{}`, which is no known unit for it; convert it, or give --walk-units",
                unknown.escape_debug().take(40).collect::<String>()
            )),
            _ => Ok(Source { name, unit }),
        }
    }
}

fn quaternion(parts: [Option<&Column>; 4]) -> Option<RotationColumns<'_>> {
    let [x, y, z, w] = parts.map(|part| {
        Some(Source {
            name: &part?.name,
            unit: None,
        })
    });
    Some(RotationColumns::Quaternion([x?, y?, z?, w?]))
}
