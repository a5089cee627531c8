//! A UDP socket that never blocks, and lets only well-formed netcode datagrams through.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, UdpSocket};

use renetcode::NETCODE_MAX_PACKET_BYTES;

use crate::protocol::Dropped;

/// The most datagrams that are read in one frame, so that a flood cannot hold it up for ever.
const MOST_IN_A_FRAME: usize = 2048;
/// The most bytes in a datagram's sequence number, and the bytes in its signature.
const SEQUENCE_BYTES: usize = 7;
const SIGNATURE_BYTES: usize = 16;

#[derive(Debug)]
pub struct Socket(UdpSocket);

impl Socket {
    pub fn bind(address: SocketAddr) -> io::Result<Self> {
        let socket = UdpSocket::bind(address)?;
        socket.set_nonblocking(true)?;
        Ok(Self(socket))
    }

    pub fn address(&self) -> io::Result<SocketAddr> {
        self.0.local_addr()
    }

    /// Moves to another free port, if there is one.
    pub fn change_port(&mut self) {
        if let Ok(socket) =
            (self.address()).and_then(|old| Self::bind(SocketAddr::new(old.ip(), 0)))
        {
            *self = socket;
        }
    }

    /// A datagram that cannot be sent is lost like any other, and shows in the same way.
    pub fn send(&self, datagram: &[u8], to: SocketAddr) {
        _ = self.0.send_to(datagram, to);
    }

    /// Hands each waiting datagram to `take`.
    pub fn receive(
        &self,
        dropped: &mut Dropped,
        mut take: impl FnMut(&mut [u8], SocketAddr, &mut Dropped),
    ) {
        let mut buffer = [0; NETCODE_MAX_PACKET_BYTES + 1];
        for _ in 0..MOST_IN_A_FRAME {
            match self.0.recv_from(&mut buffer) {
                Ok((length, _)) if length == buffer.len() => dropped.oversized += 1,
                Ok((length, _)) if !is_well_formed(&buffer[..length]) => dropped.malformed += 1,
                Ok((length, from)) => take(&mut buffer[..length], from, dropped),
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                // Some systems report an earlier datagram's fate here.
                Err(_) => {}
            }
        }
    }
}

/// renetcode 2.0 trusts the length in a datagram's first byte before it checks the signature, and
/// panics if that is wrong.
fn is_well_formed(datagram: &[u8]) -> bool {
    datagram.split_first().is_some_and(|(prefix, rest)| {
        let sequence = usize::from(prefix >> 4);
        sequence <= SEQUENCE_BYTES && rest.len() >= sequence + SIGNATURE_BYTES
    })
}
