//! Hosts and guests on loopback, on a simulated clock.

use std::net::UdpSocket;
use std::sync::Arc;

use redirect_core::{DVec2, Pose};
use redirect_net::{DEFAULT_ADDRESS, Key, Link, LinkState};
use redirect_steer::{
    Contact, ControllerKind, Guidance, PlayerId, Preset, Redirector, Room, Roster, Tracking,
};

const DT: f64 = 1.0 / 72.0;

/// A process whose player stands still.
struct Headset {
    player: PlayerId,
    head: Pose,
    link: Link,
    roster: Roster,
    redirector: Redirector,
}

impl Headset {
    fn new(link: Link, id: u64) -> Self {
        let mut redirector = Redirector::new(Preset::Arena.settings(), ControllerKind::Apf.build());
        redirector.set_room(Some(Arc::new(Room::rectangle(10.0, 10.0).unwrap())));
        Self {
            player: PlayerId(id),
            head: Pose::new(DVec2::new(2.0 * id as f64 - 2.0, 0.0), 0.0),
            link,
            roster: Roster::default(),
            redirector,
        }
    }

    fn host(key: &Key) -> Self {
        Self::new(Link::host("127.0.0.1:0".parse().unwrap(), key).unwrap(), 0)
    }

    fn guest(host: &Self, key: &Key, id: u64) -> Self {
        Self::new(
            Link::join(host.link.address(), key, PlayerId(id)).unwrap(),
            id,
        )
    }

    fn frame(&mut self) {
        self.roster.advance(DT);
        self.redirector.heed(&self.roster, self.player);
        self.redirector.step(&Tracking::new(DT, self.head), &());
        (self
            .roster
            .hear(&self.redirector.presence(self.player), 0.0))
        .unwrap();
        self.link.exchange(DT, &mut self.roster);
        self.redirector.set_cut_off(self.link.is_cut_off());
    }

    fn is_stopped(&self) -> bool {
        matches!(self.redirector.guidance(), Guidance::Stop { .. })
    }
}

fn run<const N: usize>(seconds: f64, mut headsets: [&mut Headset; N]) {
    for _ in 0..(seconds / DT) as usize {
        headsets.iter_mut().for_each(|headset| headset.frame());
    }
}

#[test]
fn someone_who_drops_out_stays_an_obstacle_until_they_are_back_or_removed() {
    let key = Key::generate();
    let mut host = Headset::host(&key);
    let [mut first, mut second] = [1, 2].map(|id| Headset::guest(&host, &key, id));
    run(1.0, [&mut host, &mut first, &mut second]);
    assert_eq!(first.link.state(), LinkState::Joined);
    let seen = first.redirector.others()[1];
    assert!(!first.is_stopped() && seen.position == second.head.position && seen.doubt < 0.05);
    first.roster.take_changes();

    drop(second);
    run(5.0, [&mut host, &mut first]);
    assert_eq!(
        first.roster.take_changes(),
        [(PlayerId(2), Contact::DroppedOut)]
    );
    assert!(!first.is_stopped() && first.redirector.others()[1].doubt > 0.7);

    let mut latecomer = Headset::guest(&host, &key, 3);
    run(1.0, [&mut host, &mut first, &mut latecomer]);
    assert_eq!(
        latecomer.redirector.others()[2].contact,
        Contact::DroppedOut
    );

    let mut second = Headset::guest(&host, &key, 2);
    run(1.0, [&mut host, &mut first, &mut second]);
    assert_eq!(first.roster.contact(PlayerId(2)), Some(Contact::Present));
    assert!(!second.is_stopped());

    assert!(host.roster.remove(PlayerId(3)));
    run(1.0, [&mut host, &mut first, &mut second]);
    assert_eq!(first.roster.contact(PlayerId(3)), None);
}

#[test]
fn a_guest_who_is_not_heard_is_told_to_stop_until_they_are() {
    let key = Key::generate();
    let mut host = Headset::host(&key);
    let mut guest = Headset::guest(&host, &key, 1);
    run(1.0, [&mut host, &mut guest]);
    run(0.3, [&mut guest]);
    assert!(!guest.is_stopped());
    run(0.15, [&mut guest]);
    assert!(guest.is_stopped());
    run(3.0, [&mut guest]);
    assert_eq!(guest.link.state(), LinkState::NoAnswer);
    run(5.0, [&mut host, &mut guest]);
    assert!(!guest.is_stopped() && guest.link.state() == LinkState::Joined);
}

#[test]
fn a_host_that_starts_anew_removes_nobody() {
    let key = Key::generate();
    let mut host = Headset::host(&key);
    let [mut first, mut second] = [1, 2].map(|id| Headset::guest(&host, &key, id));
    run(1.0, [&mut host, &mut first, &mut second]);
    let address = host.link.address();
    drop(host);
    let mut host = Headset::new(Link::host(address, &key).unwrap(), 0);
    run(4.0, [&mut host, &mut first]);
    assert!(!first.is_stopped());
    let members: Vec<_> = first.roster.members().map(|(_, contact)| contact).collect();
    assert_eq!(
        members,
        [Contact::Present, Contact::Present, Contact::DroppedOut]
    );
}

#[test]
fn a_wrong_key_or_a_taken_id_is_refused() {
    let key = Key::generate();
    let mut host = Headset::host(&key);
    let mut stranger = Headset::guest(&host, &Key::generate(), 1);
    let mut double = Headset::guest(&host, &key, 0);
    double.head.position.y = 3.0;
    run(3.0, [&mut host, &mut stranger, &mut double]);
    for guest in [&stranger, &double] {
        assert!(guest.link.state() == LinkState::NoAnswer && guest.is_stopped());
        assert!(guest.redirector.others().is_empty());
    }
    let places: Vec<_> = host.roster.latest().map(|(news, _)| news.head()).collect();
    assert_eq!(places, [Some(host.head)]);
    assert!(host.link.dropped().refused > 0 && host.link.dropped().forged > 0);
}

#[test]
fn stray_datagrams_are_counted() {
    let mut host = Headset::host(&Key::generate());
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    for datagram in [&[][..], b"hello", &[0x15; 2000], &[0x15; 100]] {
        socket.send_to(datagram, host.link.address()).unwrap();
    }
    run(0.1, [&mut host]);
    let dropped = host.link.dropped();
    assert_eq!(
        (dropped.malformed, dropped.oversized, dropped.refused),
        (2, 1, 1)
    );
}

#[test]
fn a_key_is_read_as_it_is_shown_and_kept_out_of_logs() {
    let key = Key::generate();
    let shown = key.to_string();
    assert_eq!(
        format!(" {}-{}\r\n", &shown[..4], shown[4..].to_uppercase()).parse(),
        Ok(key.clone())
    );
    assert!(!format!("{key:?}").contains(&shown[..8]));
    for bad in [
        "",
        "secret",
        &shown[1..],
        &format!("{shown}0"),
        &"g".repeat(32),
    ] {
        assert!(bad.parse::<Key>().is_err(), "{bad}");
    }
    assert!(DEFAULT_ADDRESS.ip().is_loopback());
}
