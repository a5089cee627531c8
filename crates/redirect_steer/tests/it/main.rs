//! Tests of the public interface.

mod faults;
mod gains;
mod guidance;
mod marks;
mod person;
mod planning_hooks;
mod reset_design;
mod responses;
mod rooms;
mod sharing;
