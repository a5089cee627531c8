use std::fmt;

use glam::DVec3;

/// A connected part of a level that a person could walk on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Square metres on the plan.
    pub area: f64,
    /// Whether it was followed to its end. If not, there is more of it than `area` says.
    pub is_whole: bool,
    /// Its least height, in metres.
    pub low: f64,
    /// Its greatest height, in metres.
    pub high: f64,
    /// The names of the nodes that most of it lies on, the chief one first.
    pub nodes: Vec<String>,
    /// A point on it, in metres: the seed that picks it.
    pub seed: DVec3,
    /// What it looks like.
    pub kind: PieceKind,
}

/// What a [`Piece`] looks like, to someone who stands on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum PieceKind {
    /// Ground, or the floor of a room.
    Floor,
    /// The open top of a building or a solid.
    Roof,
    /// It lies within a solid, or under the ground.
    Inside,
    /// Its node is named as water or sky.
    Backdrop,
}

/// One line, such as "54.1 m² at height 2.8 m, on Barn (a roof)".
impl fmt::Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let more = if self.is_whole { "" } else { "over " };
        write!(f, "{more}{:.1} m² at height ", self.area)?;
        let [low, high] = [self.low, self.high].map(|y| (y * 10.0).round() / 10.0 + 0.0);
        if low < high {
            write!(f, "{low:.1} to ")?;
        }
        write!(f, "{high:.1} m")?;
        for (index, name) in self.nodes.iter().enumerate() {
            let name: String = name.chars().filter(|c| !c.is_control()).take(60).collect();
            write!(f, ", {}{name}", if index == 0 { "on " } else { "" })?;
        }
        f.write_str(match self.kind {
            PieceKind::Floor => "",
            PieceKind::Roof => " (looks like a roof)",
            PieceKind::Inside => " (looks like the inside of a solid)",
            PieceKind::Backdrop => " (named as a backdrop)",
        })
    }
}
