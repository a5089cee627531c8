//! A head and a right hand, as Monado's `remote` driver takes them.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use bevy::prelude::*;

const DRIVER: &str = "127.0.0.1:4242";
/// The driver's packet: a header, two views, the head's pose, then two controllers.
const PACKET_BYTES: usize = 376;
const HEAD: usize = 104;
const LEFT_HAND: usize = 136;
const RIGHT_HAND: usize = 256;
/// Within a controller.
const TRIGGER: usize = 72;
const IS_ACTIVE: usize = 105;

pub struct Puppet {
    driver: TcpStream,
    packet: [u8; PACKET_BYTES],
    pub head: Transform,
    pub hand: Vec3,
    pub trigger: f32,
}

impl Puppet {
    pub fn connect() -> Result<Self> {
        let mut driver = TcpStream::connect(DRIVER)?;
        driver.set_nodelay(true)?;
        driver.set_read_timeout(Some(Duration::from_secs(20)))?;
        let mut packet = [0; PACKET_BYTES];
        driver.read_exact(&mut packet)?;
        (
            packet[LEFT_HAND + IS_ACTIVE],
            packet[RIGHT_HAND + IS_ACTIVE],
        ) = (1, 1);
        let head = Transform::from_xyz(0.5, 1.6, 1.0).with_rotation(Quat::from_rotation_y(0.2));
        Ok(Self {
            driver,
            packet,
            head,
            hand: Vec3::Y,
            trigger: 0.0,
        })
    }

    pub fn send(&mut self) -> Result {
        let pose =
            |rotation: Quat, place: Vec3| [&rotation.to_array()[..], &place.to_array()].concat();
        let parts = [
            (HEAD, pose(self.head.rotation, self.head.translation)),
            (RIGHT_HAND, pose(Quat::IDENTITY, self.hand)),
            (RIGHT_HAND + TRIGGER, vec![self.trigger]),
        ];
        for (offset, numbers) in parts {
            let bytes: Vec<u8> = numbers.into_iter().flat_map(f32::to_le_bytes).collect();
            self.packet[offset..][..bytes.len()].copy_from_slice(&bytes);
        }
        Ok(self.driver.write_all(&self.packet)?)
    }
}
