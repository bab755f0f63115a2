//! How many states a protocol can have, going by the types of its fields.

use crate::ir::{Domain, EnumId, Instance, Protocol, STATES};
use crate::lang::mentions::Mentions;

/// What ties a protocol to the size of its population.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finiteness {
    /// The fields whose types depend on `n`, as `state.field`. A finite-state protocol has none.
    pub growing: Vec<String>,
    /// Whether a rule or the set of halting states depends on `n`.
    pub reads_n: bool,
}

impl Finiteness {
    pub fn of(protocol: &Protocol) -> Finiteness {
        let size = Mentions::of_size(protocol);
        let mut growing = Vec::new();
        for state in protocol.states().iter().map(|&state| protocol.variant(state)) {
            let fields = state.fields.iter().filter(|field| size.ty(&field.ty));
            growing
                .extend(fields.map(|f| format!("{}.{}", state.name, protocol.field_names[f.name])));
        }
        growing.sort();
        let in_rules = protocol.rules.iter().any(|rule| size.rule(rule));
        Finiteness { growing, reads_n: in_rules || size.pattern(&protocol.halt) }
    }
}

/// The number of values of the states' types, reachable or not. `None` if it needs over 64 bits.
pub fn most_states(instance: &Instance) -> Option<u64> {
    let mut counter = Counter { instance, enums: vec![None; instance.protocol.enums.len()] };
    Some(counter.members(STATES)).filter(|&count| count < u64::MAX)
}

/// Counts saturate at `u64::MAX`.
struct Counter<'a> {
    instance: &'a Instance,
    enums: Vec<Option<u64>>,
}

impl Counter<'_> {
    fn members(&mut self, id: EnumId) -> u64 {
        if let Some(count) = self.enums[id] {
            return count;
        }
        let (instance, mut count) = (self.instance, 0u64);
        for &variant in &instance.protocol.enums[id].variants {
            let fields = instance.fields(variant).iter().map(|domain| self.values(domain));
            count = count.saturating_add(fields.fold(1, u64::saturating_mul));
        }
        *self.enums[id].insert(count)
    }

    fn values(&mut self, domain: &Domain) -> u64 {
        match domain {
            Domain::Bool => 2,
            Domain::Range(low, high) if low > high => 0,
            Domain::Range(low, high) => high.abs_diff(*low).saturating_add(1),
            Domain::Port => self.instance.protocol.model.ports().len() as u64,
            Domain::Enum(id) => self.members(*id),
            Domain::Optional(inner) => self.values(inner).saturating_add(1),
            Domain::List(item, most) => match self.values(item) {
                1 => (*most as u64).saturating_add(1),
                items => up_to_length(*most, |shorter, _| shorter * u128::from(items)),
            },
            Domain::Set(item, most) => {
                let items = u128::from(self.values(item));
                up_to_length(*most, |smaller, size| smaller * (items + 1 - size) / size)
            }
        }
    }
}

/// The collections of at most `most` items, given how many there are of each length from the last.
fn up_to_length(most: usize, next: impl Fn(u128, u128) -> u128) -> u64 {
    let (mut total, mut of_length) = (1, 1);
    for length in 1..=most as u128 {
        of_length = next(of_length, length);
        total += of_length;
        if of_length == 0 || total >= u64::MAX.into() {
            break;
        }
    }
    total.try_into().unwrap_or(u64::MAX)
}
