//! Tests of the public interface.

mod changing;
mod corpus;
mod faults;
mod hasty;
mod people;
mod planning;
mod reset_design;
mod runs;
mod safety;
mod studies;
mod together;
mod walkers;

fn village() -> redirect_map::Bake {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/village.bake.ron");
    redirect_map::Bake::load(path).unwrap()
}
