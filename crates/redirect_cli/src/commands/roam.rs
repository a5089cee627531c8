//! `redirect roam`: a crowd walks about a level, and its walks are saved.

use std::io::{self, Write};
use std::path::PathBuf;

use indicatif::ProgressBar;
use redirect_core::{DVec3, Walk};
use redirect_files::{Table, write_atomic_with};
use redirect_map::Design;
use redirect_people::{Avatar, Crowd, CrowdSettings, Roaming};

use crate::clips::load_gait;
use crate::level::LevelOptions;
use crate::obstacles::ObstacleOptions;
use crate::{Error, output, values};

/// Past so many rows, some 5 GB, a request is taken for a mistake.
const MOST_ROWS: f64 = 1e8;

#[derive(clap::Args)]
pub struct Args {
    /// A file that `redirect bake` saved, or a level
    bake: PathBuf,
    /// How many avatars there are
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=20_000))]
    avatars: u16,
    /// For how long they roam
    #[arg(long, value_name = "S", value_parser = values::positive)]
    seconds: f64,
    /// The kind of route that they take
    #[arg(long, value_enum, default_value_t = Kind::Shortest)]
    kind: Kind,
    /// Seeds their places and goals
    #[arg(long, value_name = "N", default_value_t = 0)]
    random_seed: u64,
    /// A model for footsteps that `redirect train-gait` saved [default: the one built in]
    #[arg(long, value_name = "FILE")]
    gait: Option<PathBuf>,
    /// Rows a second for each avatar
    #[arg(long, value_name = "HZ", value_parser = clap::value_parser!(u8).range(2..=240), default_value_t = 10)]
    rate: u8,
    /// Where to save the walks: track,t,x,y,z,yaw
    #[arg(short, long, value_name = "CSV")]
    output: PathBuf,
    #[command(flatten)]
    level: LevelOptions,
    #[command(flatten)]
    obstacles: ObstacleOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// The shortest way
    Shortest,
    /// Down the middle of the streets
    Skeleton,
    /// Along the walls
    Offset,
    /// As a person might walk, by steps drawn at random
    Footsteps,
    /// Here and there, with no goal
    Wander,
}

pub fn run(args: Args) -> Result<(), Error> {
    args.check()?;
    let mut crowd = args.crowd()?;
    write_atomic_with(&args.output, |file| args.record(&mut crowd, file))?;
    let arrivals = || crowd.avatars().iter().map(Avatar::arrivals);
    output::note(format_args!(
        "saved {}: {} avatars reached {} goals, each at least {}, and gave up {}",
        args.output.display(),
        args.avatars,
        arrivals().sum::<u32>(),
        arrivals().min().unwrap_or(0),
        crowd
            .avatars()
            .iter()
            .map(Avatar::goals_given_up)
            .sum::<u32>(),
    ));
    Ok(())
}

impl Args {
    fn check(&self) -> Result<(), Error> {
        let design = Design::path_beside(&self.bake);
        let inputs = [&self.bake, &design]
            .into_iter()
            .chain(&self.gait)
            .chain(&self.obstacles.obstacles);
        output::refuse_to_overwrite(&self.output, &Vec::from_iter(inputs.map(PathBuf::as_path)))?;
        let rows = f64::from(self.avatars) * (self.seconds * f64::from(self.rate) + 1.0);
        let remedy = "lessen --seconds, --avatars or --rate";
        if self.gait.is_some() && self.kind != Kind::Footsteps {
            return Err(Error::new("--gait is for --kind footsteps"));
        } else if rows > MOST_ROWS || self.seconds > Walk::MAX_DURATION {
            let longest = Walk::MAX_DURATION;
            return Err(Error::new(format!(
                "that is past the limit of {MOST_ROWS} rows or {longest} s; {remedy}"
            )));
        } else if rows >= Table::MAX_LINES as f64 {
            let most = Table::MAX_LINES;
            output::note(format_args!(
                "warning: the other commands read no more than {most} rows; for them, {remedy}"
            ));
        }
        Ok(())
    }

    fn crowd(&self) -> Result<Crowd, Error> {
        let bake = self.obstacles.carve(self.level.open(&self.bake)?)?;
        let mut crowd = Crowd::new(bake, CrowdSettings::default(), self.random_seed)?;
        crowd.set_gait(load_gait(self.gait.as_deref())?);
        let roaming = match self.kind {
            Kind::Shortest => Roaming::Shortest,
            Kind::Skeleton => Roaming::Skeleton,
            Kind::Offset => Roaming::Offset,
            Kind::Footsteps => Roaming::Footsteps,
            Kind::Wander => Roaming::Wander,
        };
        for placed in 0..self.avatars {
            crowd.spawn(roaming).map_err(|_| {
                let level = self.bake.display();
                Error::new(format!(
                    "{level} has room for only {placed} avatars; lessen --avatars"
                ))
            })?;
        }
        Ok(crowd)
    }

    fn record(&self, crowd: &mut Crowd, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "track,t,x,y,z,yaw")?;
        let rate = f64::from(self.rate);
        // A last interval too short to show in `t` is joined to the one before.
        let last = (self.seconds * rate - 0.03).ceil() as u64;
        let (bar, mut clock) = (ProgressBar::new(last), 0.0);
        for row in 0..=last {
            let t = if row == last {
                self.seconds
            } else {
                row as f64 / rate
            };
            crowd.step(t - clock, &[]);
            clock = t;
            for (track, avatar) in crowd.avatars().iter().enumerate() {
                let (DVec3 { x, y, z }, yaw) = (avatar.point(), avatar.yaw());
                writeln!(file, "{track},{t:.4},{x:.4},{y:.3},{z:.4},{yaw:.3}")?;
            }
            bar.set_position(row);
        }
        bar.finish_and_clear();
        Ok(())
    }
}
