//! Small parts of HTML and SVG.

use std::fmt::{self, Display, Write};

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. Charts
/// also name each series beside it.
const SERIES: [&str; 8] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f", "#b5a800",
];

pub(super) fn series_colour(index: usize) -> &'static str {
    SERIES[index % SERIES.len()]
}

pub(super) fn css_colour([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// Displays a name so that it stays text, in an element or in a quoted attribute.
pub(super) struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            control if control.is_control() => f.write_char(' '),
            other => f.write_char(other),
        })
    }
}

/// The markup of each item, one after another.
pub(super) fn each<T>(
    items: impl IntoIterator<Item = T>,
    markup: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(markup).collect()
}

/// The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least `value`.
pub(super) fn round_step(value: f64) -> f64 {
    let decade = 10_f64.powf(value.max(1e-3).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
    steps
        .into_iter()
        .find(|&step| step >= value)
        .unwrap_or(10.0 * decade)
}

/// A number without the noise of binary fractions.
pub(super) fn tidy(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}
