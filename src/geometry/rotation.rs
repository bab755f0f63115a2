//! The 24 rotations of the cube, and the ways in which two ports can meet.

use super::{Cell, Port};

/// A rotation of space. As a node's orientation, it takes each port to the direction it faces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rotation(u8);

/// Where each rotation takes each port. The four rotations of the plane come first.
static IMAGES: [[Port; 6]; 24] = images();
static PRODUCTS: [[u8; 24]; 24] = products();
static INVERSES: [u8; 24] = inverses();
static JOINS: [[[u8; 4]; 6]; 6] = joins();

impl Rotation {
    pub const IDENTITY: Rotation = Rotation(0);

    /// Every rotation of space, or only those of the plane. None is a mirror image.
    pub fn all(spatial: bool) -> impl Iterator<Item = Rotation> + Clone {
        (0..if spatial { 24 } else { 4 }).map(Rotation)
    }

    /// A number below 24, and below 4 for a rotation of the plane.
    pub const fn index(self) -> u8 {
        self.0
    }

    pub const fn from_index(index: u8) -> Rotation {
        assert!(index < 24);
        Rotation(index)
    }

    #[inline]
    pub fn port(self, port: Port) -> Port {
        IMAGES[self.0 as usize][port as usize]
    }

    /// Where each port goes, in the order of [`Port::ALL`].
    #[inline]
    pub fn ports(self) -> &'static [Port; 6] {
        &IMAGES[self.0 as usize]
    }

    #[inline]
    pub fn cell(self, Cell([x, y, z]): Cell) -> Cell {
        let image = |axis: Port| self.port(axis).step().0;
        let (r, u, f) = (image(Port::R), image(Port::U), image(Port::F));
        let along = |i: usize| x * r[i] + y * u[i] + z * f[i];
        Cell([along(0), along(1), along(2)])
    }

    /// The rotation that applies `first` and then `self`.
    #[inline]
    pub fn after(self, first: Rotation) -> Rotation {
        Rotation(PRODUCTS[self.0 as usize][first.0 as usize])
    }

    #[inline]
    pub fn inverse(self) -> Rotation {
        Rotation(INVERSES[self.0 as usize])
    }

    /// The orientation of a node whose port `theirs` faces port `ours` of an upright node.
    ///
    /// Twist 0 is the keyed one, and the only one of the plane. Twists 1 to 3 add that many
    /// right-handed quarter turns about `ours`. Saved traces rely on this numbering.
    #[inline]
    pub fn joining(ours: Port, theirs: Port, twist: u8) -> Rotation {
        Rotation(JOINS[ours as usize][theirs as usize][twist as usize])
    }
}

/// The cross product of two directions, if they are perpendicular.
const fn cross(a: Port, b: Port) -> Option<Port> {
    let (a, b) = (a.step().0, b.step().0);
    match [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]] {
        [0, 1, 0] => Some(Port::U),
        [1, 0, 0] => Some(Port::R),
        [0, -1, 0] => Some(Port::D),
        [-1, 0, 0] => Some(Port::L),
        [0, 0, 1] => Some(Port::F),
        [0, 0, -1] => Some(Port::B),
        _ => None,
    }
}

const fn images() -> [[Port; 6]; 24] {
    let mut images = [Port::ALL; 24];
    let (mut found, mut pair) = (0, 0);
    while pair < 36 {
        let (f, u) = (Port::ALL[(pair / 6 + 4) % 6], Port::ALL[pair % 6]);
        if let Some(r) = cross(u, f) {
            images[found] = [u, r, u.opposite(), r.opposite(), f, f.opposite()];
            found += 1;
        }
        pair += 1;
    }
    images
}

/// The one rotation that takes two perpendicular ports to the given directions.
const fn taking(first: (Port, Port), second: (Port, Port)) -> u8 {
    let mut i = 0;
    while IMAGES[i][first.0 as usize] as u8 != first.1 as u8
        || IMAGES[i][second.0 as usize] as u8 != second.1 as u8
    {
        i += 1;
    }
    i as u8
}

const fn products() -> [[u8; 24]; 24] {
    let mut products = [[0; 24]; 24];
    let mut pair = 0;
    while pair < 24 * 24 {
        let (second, first) = (&IMAGES[pair / 24], &IMAGES[pair % 24]);
        let (u, r) = (second[first[0] as usize], second[first[1] as usize]);
        products[pair / 24][pair % 24] = taking((Port::U, u), (Port::R, r));
        pair += 1;
    }
    products
}

const fn inverses() -> [u8; 24] {
    let mut inverses = [0; 24];
    let mut i = 0;
    while i < 24 {
        inverses[i] = taking((IMAGES[i][0], Port::U), (IMAGES[i][1], Port::R));
        i += 1;
    }
    inverses
}

const fn joins() -> [[[u8; 4]; 6]; 6] {
    let mut joins = [[[0; 4]; 6]; 6];
    let mut pair = 0;
    while pair < 36 {
        let (ours, theirs) = (Port::ALL[pair / 6], Port::ALL[pair % 6]);
        // The keyed twist turns about this axis, so it leaves the axis where it is.
        let axis = match (cross(ours, theirs), ours) {
            (Some(axis), _) => axis,
            (None, Port::F | Port::B) => Port::U,
            (None, _) => Port::F,
        };
        let (mut image, mut twist) = (axis, 0);
        while twist < 4 {
            joins[pair / 6][pair % 6][twist] = taking((theirs, ours.opposite()), (axis, image));
            image = cross(ours, image).expect("the axis is perpendicular to the port");
            twist += 1;
        }
        pair += 1;
    }
    joins
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn rotations_form_a_group_that_acts_on_cells() {
        let cell = Cell([1, 2, 3]);
        assert_eq!(Rotation::all(true).map(|r| r.cell(cell)).unique().count(), 24);
        assert!(Rotation::all(false).all(|r| r.port(Port::F) == Port::F));
        for (a, b) in iproduct!(Rotation::all(true), Rotation::all(true)) {
            assert_eq!(a.after(b).cell(cell), a.cell(b.cell(cell)));
            assert_eq!(a.after(a.inverse()), Rotation::IDENTITY);
        }
    }

    #[test]
    fn every_twist_puts_the_ports_face_to_face() {
        for (ours, theirs) in iproduct!(Port::ALL, Port::ALL) {
            let twists = [0, 1, 2, 3].map(|twist| Rotation::joining(ours, theirs, twist));
            assert!(twists.iter().all_unique());
            assert!(twists.iter().all(|r| r.port(theirs) == ours.opposite()));
            assert_eq!(twists[0].inverse(), Rotation::joining(theirs, ours, 0));
        }
    }

    #[test]
    fn the_keyed_twist_turns_about_the_stated_axis() {
        let keyed = |ours, theirs| Rotation::joining(ours, theirs, 0).cell(Cell([1, 2, 3]));
        assert_eq!(keyed(Port::F, Port::B), Cell([1, 2, 3]));
        assert_eq!(keyed(Port::R, Port::R), Cell([-1, -2, 3]));
        assert_eq!(keyed(Port::F, Port::F), Cell([-1, 2, -3]));
        assert_eq!(keyed(Port::R, Port::F), Cell([-3, 2, 1]));
    }
}
