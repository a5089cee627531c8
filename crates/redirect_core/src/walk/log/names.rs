//! The names that tools give to the columns of a head log.

use super::Unit;

/// What may stand first in a name to say that it is about the head, the surest first. Hands and
/// controllers match none.
const SUBJECTS: [&str; 16] = [
    "head",
    "hmd",
    "headset",
    "headpose",
    "",
    "pose",
    "viewer",
    "centereye",
    "centereyeanchor",
    "camera",
    "maincamera",
    "cam",
    "world",
    "player",
    "user",
    "transform",
];
const TIMES: [&str; 12] = [
    "t",
    "time",
    "elapsed",
    "elapsedtime",
    "timeelapsed",
    "gametime",
    "timestamp",
    "ts",
    "unixtime",
    "unixtimestamp",
    "epoch",
    "epochtime",
];
const YAWS: [&str; 5] = ["yaw", "rotyaw", "rotationyaw", "yawangle", "heading"];
/// These stand before or after the letter of an axis.
const POSITIONS: [&str; 8] = [
    "pos",
    "position",
    "",
    "location",
    "loc",
    "translation",
    "p",
    "t",
];
/// These name Euler angles, or with a `w` a quaternion, as Unity's `Transform` does.
const UNITY_ROTATIONS: [&str; 6] = ["rot", "rotation", "euler", "eulerangle", "eulerangles", "r"];
const QUATERNIONS: [&str; 6] = ["quaternion", "quat", "q", "orientation", "orient", "ori"];
const COMPONENTS: [char; 4] = ['x', 'y', 'z', 'w'];

/// `word` is the index of the name in its list, and `component` an index into [`COMPONENTS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    Time { word: usize },
    Yaw { word: usize },
    Position { word: usize, component: usize },
    Rotation { word: usize, component: usize },
}

/// A column's name, taken apart: `HeadPosX_cm` is a subject, a meaning and a unit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Name {
    /// An index into [`SUBJECTS`].
    pub subject: usize,
    pub meaning: Meaning,
    pub unit: Option<Unit>,
}

impl Name {
    /// Whether it names a rotation as Unity's `Transform` does.
    pub fn is_unity_rotation(self) -> bool {
        matches!(self.meaning, Meaning::Rotation { word, .. } if word < UNITY_ROTATIONS.len())
    }

    pub fn recognise(name: &str) -> Option<Self> {
        let with_unit = unit_suffixes(name).map(|(stem, unit)| (stem, Some(unit)));
        [(name, None)]
            .into_iter()
            .chain(with_unit)
            .find_map(|(stem, unit)| {
                let letters: String = stem.chars().filter(|c| c.is_alphanumeric()).collect();
                SUBJECTS.iter().enumerate().find_map(|(subject, prefix)| {
                    let meaning = meaning_of(letters.strip_prefix(prefix)?)?;
                    Some(Self {
                        subject,
                        meaning,
                        unit,
                    })
                })
            })
    }
}

fn meaning_of(letters: &str) -> Option<Meaning> {
    let index = |words: &[&str], word: &str| words.iter().position(|other| *other == word);
    let of_axis = |(component, letter): (usize, char)| {
        let rest = letters
            .strip_suffix(letter)
            .or(letters.strip_prefix(letter))?;
        let mut rotations = UNITY_ROTATIONS.iter().chain(&QUATERNIONS);
        let rotation = rotations.position(|word| *word == rest);
        (index(&POSITIONS, rest).map(|word| Meaning::Position { word, component }))
            .or(rotation.map(|word| Meaning::Rotation { word, component }))
    };
    (index(&TIMES, letters).map(|word| Meaning::Time { word }))
        .or_else(|| index(&YAWS, letters).map(|word| Meaning::Yaw { word }))
        .or_else(|| COMPONENTS.into_iter().enumerate().find_map(of_axis))
}

/// Each way to read the end of a name as a unit, with what stands before it. A single letter must
/// be a word of its own, as `timestamps` are not in seconds.
pub(super) fn unit_suffixes(name: &str) -> impl Iterator<Item = (&str, Unit)> {
    Unit::ALL.into_iter().flat_map(move |unit| {
        unit.spellings().iter().filter_map(move |spelling| {
            let stem = name.strip_suffix(spelling)?;
            (spelling.len() > 1 || stem.ends_with('_')).then_some((stem, unit))
        })
    })
}
