//! The overlay's colours, from Okabe and Ito's set, which colour-blind people can tell apart.

use bevy::color::Color;

pub const ORANGE: Color = Color::srgb_u8(230, 159, 0);
pub const SKY: Color = Color::srgb_u8(86, 180, 233);
pub const GREEN: Color = Color::srgb_u8(0, 158, 115);
pub const YELLOW: Color = Color::srgb_u8(240, 228, 66);
pub const BLUE: Color = Color::srgb_u8(0, 114, 178);
pub const VERMILION: Color = Color::srgb_u8(213, 94, 0);
pub const PURPLE: Color = Color::srgb_u8(204, 121, 167);

pub const OUTLINE: Color = Color::WHITE;
pub const TRIANGLES: Color = Color::srgba(0.1, 0.1, 0.12, 0.55);
pub const SKELETON: Color = BLUE;
pub const VISIBILITY: Color = YELLOW;
pub const WAYPOINT: Color = SKY;
pub const TARGET: Color = VERMILION;
/// Darker than the set's purple, which is lost on a sunlit floor.
pub const PATH: Color = Color::srgb_u8(170, 30, 130);
pub const ROOM: Color = ORANGE;
pub const PLAN: Color = GREEN;
pub const ZONE: Color = PURPLE;
pub const LINK: Color = SKY;
