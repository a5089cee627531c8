use redirect_core::{Pose, Walk, WalkSample};
use redirect_steer::Redirector;

use crate::{Body, Person, Simulation};

/// Whoever walks a simulation's walk.
#[derive(Debug)]
pub(crate) enum Walker {
    /// With the virtual metres walked, and whether the walk's clock stood in the last frame.
    Ideal(Box<Body>, f64, bool),
    Person(Box<Person>),
}

impl Walker {
    pub fn new(simulation: &Simulation, walk: &Walk, start: Pose) -> Self {
        if let Some(traits) = simulation.person {
            return Self::Person(Box::new(Person::new(walk.clone(), start, traits)));
        }
        let mut body = Body::new(walk.clone(), start);
        if let Some(reflexes) = simulation.reflexes {
            body = body.with_reflexes(reflexes);
        }
        Self::Ideal(Box::new(body), 0.0, false)
    }

    pub fn placement(&self) -> Pose {
        match self {
            Self::Ideal(body, ..) => body.placement(),
            Self::Person(person) => person.placement(),
        }
    }

    pub fn advance(&mut self, dt: f64, redirector: &Redirector) -> Pose {
        match self {
            Self::Ideal(body, walked, is_held) => {
                let (before, head) = (body.sample(), body.advance(dt, redirector));
                *walked += body.sample().position.distance(before.position);
                *is_held = dt > 0.0 && body.sample().t == before.t;
                head
            }
            Self::Person(person) => person.advance(dt, redirector),
        }
    }

    pub fn sample(&self) -> WalkSample {
        match self {
            Self::Ideal(body, ..) => body.sample(),
            Self::Person(person) => person.sample(),
        }
    }

    /// Virtual metres.
    pub fn walked(&self) -> f64 {
        match self {
            Self::Ideal(_, walked, _) => *walked,
            Self::Person(person) => person.progress().0,
        }
    }

    /// The virtual metres that there are to walk.
    pub fn length(&self) -> f64 {
        match self {
            Self::Ideal(body, ..) => body.walk().length(),
            Self::Person(person) => person.progress().1,
        }
    }

    /// Whether a prompt is keeping them from the walk.
    pub fn is_held(&self) -> bool {
        match self {
            Self::Ideal(.., is_held) => *is_held,
            Self::Person(person) => person.is_held(),
        }
    }

    /// `None` for one who stops for resets alone.
    pub fn stops(&self) -> Option<usize> {
        match self {
            Self::Ideal(..) => None,
            Self::Person(person) => Some(person.stops()),
        }
    }

    pub fn finished(&self) -> bool {
        match self {
            Self::Ideal(body, ..) => body.finished(),
            Self::Person(person) => person.finished(),
        }
    }
}
