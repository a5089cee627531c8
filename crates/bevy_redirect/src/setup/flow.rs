//! Leads a user from one step of the set-up to the next.

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use redirect_core::Pose;
use redirect_steer::{Guidance, OffReason, Preset, Status};

use super::state::{HandInput, RoomSetup, SetupEnded, StartSetup, Visit};
use super::steps::{SetupChoice, SetupStep};
use crate::bounds::Bounds;
use crate::{HeadPose, InRoom, Mark, MarkRoom, RedirectedUser, RoomMarking, Steering};

/// Seconds before it starts by itself, in which the runtime's bounds may yet settle the matter.
const PATIENCE: f32 = 2.0;
/// Seconds without moving after which a player counts as standing.
const STANDING: f32 = 0.5;
/// Metres between two corners that are marked by standing.
const APART: f64 = 0.35;

#[derive(QueryData)]
#[query_data(mutable)]
pub(crate) struct User {
    entity: Entity,
    settings: &'static mut RedirectedUser,
    steering: &'static mut Steering,
    bounds: &'static mut Bounds,
    head: &'static HeadPose,
    hand: &'static HandInput,
    marking: Option<&'static RoomMarking>,
    member: Option<&'static mut InRoom>,
}

pub(crate) fn advance(
    mut commands: Commands,
    mut starts: MessageReader<StartSetup>,
    mut users: Query<(User, &mut RoomSetup)>,
    mut asked: Local<Vec<Entity>>,
) {
    for &StartSetup { user } in starts.read() {
        if let Ok(mut entity) = commands.get_entity(user) {
            entity.try_insert_if_new(RoomSetup::default());
            asked.push(user);
        }
    }
    for (mut user, mut setup) in &mut users {
        let setup = &mut *setup;
        let is_pulled =
            !std::mem::replace(&mut setup.was_trigger_held, user.hand.trigger) && user.hand.trigger;
        setup.tip = user.hand.tip.filter(|tip| tip.is_finite());
        if asked.extract_if(.., |asked| *asked == user.entity).count() > 0 && setup.visit.is_none()
        {
            setup.visit = Some(Visit::new(user.first_step(), true));
        }
        let answer = setup.answer.take();
        let Some(mut visit) = setup.visit.take().or_else(|| user.reason_to_start(setup)) else {
            continue;
        };
        let shown = visit.is_menu_shown.then_some(visit.step);
        let step = user.follow_events(&mut visit);
        setup.menu.choices = user.choices(&mut visit);
        let is_offered = |&choice: &SetupChoice| setup.menu.choices.contains(&(choice, true));
        let answer = answer.filter(is_offered);
        let answer = answer.or(user.read_input(setup, &mut visit, is_pulled, &mut commands));
        let next = match (step, answer) {
            (Some(_), Some(choice)) => user.obey(choice, &mut visit, &mut commands),
            _ => step,
        };
        if let Some(step) = next.filter(|&step| visit.is_menu_shown && shown != Some(step)) {
            debug!("The set-up asks: {step:?}");
        }
        match next {
            Some(step) => setup.visit = Some(Visit { step, ..visit }),
            None => {
                (setup.menu, setup.due_for) = default();
                if answer == Some(SetupChoice::Skip) {
                    setup.declined.push(visit.step);
                }
                let (user, preset) = (user.entity, visit.preset);
                commands.write_message(SetupEnded { user, preset });
            }
        }
    }
}

impl UserItem<'_, '_> {
    fn first_step(&self) -> SetupStep {
        (self.steering.room()).map_or(SetupStep::NoRoom, |_| SetupStep::Check)
    }

    fn next_mark(&self) -> Option<usize> {
        self.member.as_ref()?.next_mark()
    }

    /// The head, while the game has the player's attention.
    fn attentive_head(&self) -> Option<Pose> {
        (self.head.pose).filter(|pose| pose.is_finite() && !self.head.is_unfocused)
    }

    /// What the player should be asked, if anything.
    fn need(&self) -> Option<SetupStep> {
        let is_outside = self.steering.is_leading_in()
            || self.steering.status() == Status::Off(OffReason::OutsideRoom);
        match self.steering.room() {
            _ if self.next_mark().is_some() => Some(SetupStep::Align),
            None => Some(SetupStep::NoRoom),
            Some(_) if self.steering.is_room_in_doubt() => Some(SetupStep::Check),
            Some(_) => (is_outside && self.member.is_none()).then_some(SetupStep::Outside),
        }
    }

    fn reason_to_start(&self, setup: &mut RoomSetup) -> Option<Visit> {
        let may_ask = setup.automatic && self.marking.is_none() && self.attentive_head().is_some();
        let need = self
            .need()
            .filter(|step| may_ask && !setup.declined.contains(step));
        setup.due_for = need.map_or(0.0, |_| setup.due_for + self.steering.dt as f32);
        let step = need.filter(|_| setup.due_for > PATIENCE)?;
        // The offer comes once, whatever becomes of it.
        setup
            .declined
            .extend(Some(step).filter(|&step| step == SetupStep::Outside));
        Some(Visit::new(step, step == SetupStep::NoRoom))
    }

    /// The step that holds after what the game, the runtime or a reset has done meanwhile.
    fn follow_events(&self, visit: &mut Visit) -> Option<SetupStep> {
        let is_settled = self.steering.room().is_some() && !self.steering.is_room_in_doubt();
        visit.step = match visit.step {
            _ if self.marking.is_some() => SetupStep::Marking,
            _ if self.next_mark().is_some() => SetupStep::Align,
            SetupStep::Align => visit.is_whole.then_some(SetupStep::Preset)?,
            SetupStep::Check if is_settled && !visit.is_whole => return None,
            SetupStep::Practising if !self.steering.is_resetting() => return None,
            SetupStep::NoRoom | SetupStep::Check | SetupStep::Marking => self.first_step(),
            SetupStep::Outside | SetupStep::Preset | SetupStep::Practice if !is_settled => {
                self.first_step()
            }
            step => step,
        };
        Some(visit.step)
    }

    fn choices(&self, visit: &mut Visit) -> Vec<(SetupChoice, bool)> {
        use SetupChoice as Choice;
        let all = |choices: &[Choice]| choices.iter().map(|&choice| (choice, true)).collect();
        match (visit.step, self.marking) {
            (_, Some(marks)) => {
                let corners = marks.open_outline().len();
                let is_room = marks
                    .finish()
                    .is_ok_and(|room| self.steering.settings().fits(&room));
                visit.is_furniture = !marks.closed_outlines().is_empty();
                // Three corners may be half of a good room.
                visit.has_bad_corners = corners > 3 && !is_room;
                vec![
                    (Choice::Undo, corners > 0 || visit.is_furniture),
                    (Choice::Furniture, is_room && corners > 0),
                    (Choice::Done, is_room),
                    (Choice::Cancel, true),
                ]
            }
            (SetupStep::Align, _) => {
                visit.is_second_mark = self.next_mark() == Some(1);
                visit.has_wrong_marks = self
                    .member
                    .iter()
                    .any(|own| own.alignment_error().is_some());
                all(&[Choice::OnMark])
            }
            // A shared room is not one player's to change.
            (SetupStep::Check, _) if self.member.is_some() => all(&[Choice::Confirm]),
            (SetupStep::Check, _) if self.bounds.differ_from(&self.steering) => {
                all(&[Choice::Confirm, Choice::UseBounds, Choice::Mark])
            }
            (SetupStep::Check, _) => all(&[Choice::Confirm, Choice::Mark]),
            (SetupStep::Preset, _) => (Preset::ALL.iter())
                .map(|&preset| (Choice::Preset(preset), true))
                .collect(),
            (SetupStep::Practice, _) => {
                let can_turn = self.steering.status() == Status::Steering;
                vec![(Choice::Practise, can_turn), (Choice::Skip, true)]
            }
            (SetupStep::Practising, _) => Vec::new(),
            _ => all(&[Choice::Mark, Choice::Skip]),
        }
    }

    /// Whether a sign must be seen instead of the menu. Someone who stands is in no danger, and
    /// must be able to mend a wrong room from outside it.
    fn is_warned(&self, is_standing: bool) -> bool {
        match self.steering.guidance() {
            _ if self.steering.is_resetting() => true,
            Guidance::None | Guidance::GoOn => false,
            Guidance::WalkBack { .. } => !is_standing && self.marking.is_none(),
            _ => !is_standing,
        }
    }

    /// Marks the corner, or gives the choice, that the trigger or holding still stands for.
    fn read_input(
        &self,
        setup: &mut RoomSetup,
        visit: &mut Visit,
        is_pulled: bool,
        commands: &mut Commands,
    ) -> Option<SetupChoice> {
        let (menu, dt, pose) = (
            &mut setup.menu,
            self.steering.dt.min(0.25),
            self.attentive_head(),
        );
        pose.inspect(|&pose| menu.follow(self.head, pose, dt));
        let is_warned = self.is_warned(menu.still_for > STANDING);
        visit.is_menu_shown = pose.is_some() && !is_warned && visit.step != SetupStep::Practising;
        let pose = pose.filter(|_| visit.is_menu_shown)?;
        let (aimed, user) = (menu.aimed(), self.entity);
        let is_marking = self.marking.is_some() && !menu.is_looked_at();
        menu.progress = 0.0;
        if let Some(tip) = setup.tip {
            if is_pulled && is_marking {
                let mark = Mark::CornerAt(tip);
                commands.write_message(MarkRoom { user, mark });
            }
            return aimed.filter(|_| is_pulled);
        }
        let is_held = visit.held.0 == aimed && menu.still_for > STANDING;
        visit.held = (
            aimed,
            if is_held {
                visit.held.1 + dt as f32
            } else {
                0.0
            },
        );
        visit.is_spent &= menu.is_looked_at();
        let is_elsewhere = visit
            .stood
            .get_or_insert(pose.position)
            .distance(pose.position)
            > APART;
        if (aimed.is_some() && !visit.is_spent) || (is_marking && is_elsewhere) {
            menu.progress = visit.held.1 / setup.dwell.max(0.1);
        } else {
            visit.held.1 = 0.0;
        }
        if menu.progress < 1.0 {
            return None;
        }
        (visit.stood, visit.is_spent, menu.progress) = (Some(pose.position), true, 0.0);
        if aimed.is_none() {
            let mark = Mark::Corner;
            commands.write_message(MarkRoom { user, mark });
        }
        aimed
    }

    /// Does what was chosen, and gives the next step.
    fn obey(
        &mut self,
        choice: SetupChoice,
        visit: &mut Visit,
        commands: &mut Commands,
    ) -> Option<SetupStep> {
        visit.is_spent = true;
        let (user, after_room) = (self.entity, visit.is_whole.then_some(SetupStep::Preset));
        let mut send = |mark, next| {
            commands.write_message(MarkRoom { user, mark });
            next
        };
        match choice {
            SetupChoice::Confirm => {
                self.steering.confirm_room();
                after_room
            }
            SetupChoice::UseBounds => {
                self.bounds.is_chosen = true;
                Some(SetupStep::Check)
            }
            SetupChoice::Mark => send(Mark::Start, Some(SetupStep::Marking)),
            SetupChoice::Undo => send(Mark::Undo, Some(SetupStep::Marking)),
            SetupChoice::Furniture => send(Mark::NextOutline, Some(SetupStep::Marking)),
            SetupChoice::Cancel => send(Mark::Cancel, Some(self.first_step())),
            SetupChoice::Done => send(Mark::Finish, after_room),
            SetupChoice::Preset(preset) => {
                self.settings.set_preset(preset);
                visit.preset = Some(preset);
                Some(SetupStep::Practice)
            }
            SetupChoice::Practise if self.steering.redirector.request_reset() => {
                Some(SetupStep::Practising)
            }
            SetupChoice::Practise => Some(SetupStep::Practice),
            SetupChoice::OnMark => {
                self.member.as_mut()?.stand_on_mark();
                Some(SetupStep::Align)
            }
            SetupChoice::Skip => None,
        }
    }
}
