//! What is wrong with the lines of `redirect live`. A bad line stops those whom it concerns, and
//! never the process, which others in the room depend on.

use std::collections::BTreeSet;

use crate::{Error, output};

/// Seconds beyond which a frame is too long for a warning to be in time.
const LONGEST_FRAME: f64 = 0.5;
/// How many such frames in a row, or frames without a length, show that the clock is wrong. One
/// long frame is a hitch, and a first frame or a repeated one has no length.
const LONG_FRAMES: u32 = 2;
const EMPTY_FRAMES: u32 = 3;
/// The most kinds of fault that are reported.
const MOST_MESSAGES: usize = 100;

#[derive(Default)]
pub struct Faults {
    /// The number of the line being read.
    pub line: u64,
    /// The messages so far, without their numbers.
    reported: BTreeSet<String>,
    bad_lines: u64,
    last_bad_line: u64,
    long_frames: u32,
    empty_frames: u32,
}

impl Faults {
    /// Reports a fault of this line, unless one like it has been reported.
    pub fn report(&mut self, problem: &str) {
        self.bad_lines +=
            u64::from(std::mem::replace(&mut self.last_bad_line, self.line) != self.line);
        self.warn(problem);
    }

    /// The same for something that may be as the caller meant it.
    pub fn warn(&mut self, problem: &str) {
        let kind = problem.replace(|c: char| c.is_ascii_digit() || "-.".contains(c), "");
        if self.reported.len() < MOST_MESSAGES && self.reported.insert(kind) {
            output::note(format_args!("warning: line {}: {problem}", self.line));
        }
    }

    /// What is wrong with a frame's length, given those before it.
    pub fn check_clock(&mut self, dt: Option<f64>) -> Result<(), String> {
        let seconds = "give the seconds since the last frame";
        let dt = dt.ok_or_else(|| format!("dt is missing or not a number; {seconds}"))?;
        let count = |frames: u32, holds: bool| if holds { frames.saturating_add(1) } else { 0 };
        self.long_frames = count(self.long_frames, dt > LONGEST_FRAME);
        self.empty_frames = count(self.empty_frames, dt == 0.0);
        if dt < 0.0 {
            Err(format!("dt is {dt}; {seconds}"))
        } else if self.long_frames >= LONG_FRAMES {
            Err(format!(
                "dt is {dt}, too long to warn anyone in time; {seconds}, not milliseconds"
            ))
        } else if self.empty_frames >= EMPTY_FRAMES {
            Err(format!(
                "dt is 0 in frame after frame, so nobody's speed is known; {seconds}"
            ))
        } else {
            Ok(())
        }
    }

    /// Whether the run as a whole has failed.
    pub fn verdict(&self) -> Result<(), Error> {
        match self.bad_lines {
            0 => Ok(()),
            1 => Err(Error::new("1 line was bad, and was answered with stop")),
            lines => Err(Error::new(format!(
                "{lines} lines were bad, and were answered with stop"
            ))),
        }
    }
}
