//! States as words: the variant in the low bits, and above it each field less its least value.

use crate::ir::{Domain, Instance, STATES, Value, VariantId};

/// A state, a number or a boolean. Which it is follows from the types of the protocol.
pub type Word = i64;

/// A set of variants is the bits of a `u64`.
pub const VARIANTS: usize = 64;

/// The place of a field.
#[derive(Clone, Copy, Debug)]
pub struct Bits {
    shift: u32,
    mask: i64,
    least: i64,
    most: i64,
    is_bool: bool,
}

/// For each variant that is a state, its fields.
#[derive(Clone, Debug)]
pub struct Words(Vec<Option<Vec<Bits>>>);

#[inline]
pub fn variant_of(word: Word) -> usize {
    word as usize % VARIANTS
}

impl Bits {
    #[inline]
    pub fn get(&self, state: Word) -> Word {
        (state >> self.shift & self.mask) + self.least
    }

    /// `None` if the value is out of the field's range.
    #[inline]
    pub fn set(&self, state: Word, value: Word) -> Option<Word> {
        let others = state & !(self.mask << self.shift);
        (self.least..=self.most)
            .contains(&value)
            .then(|| others | (value - self.least) << self.shift)
    }
}

impl Words {
    /// `None` unless every state fits in a word.
    pub fn new(instance: &Instance) -> Option<Words> {
        let variants = &instance.protocol.variants;
        let mut all = Vec::new();
        for (id, variant) in (0..).zip(variants) {
            let mut shift = VARIANTS.ilog2();
            let mut place = |domain: &Domain| {
                let (least, most) = match *domain {
                    Domain::Bool => (0, 1),
                    Domain::Range(least, most) => (least, most),
                    _ => return None,
                };
                let width = Word::BITS - most.checked_sub(least)?.leading_zeros();
                shift += width;
                let is_bool = *domain == Domain::Bool;
                let bits =
                    || Bits { shift: shift - width, mask: (1 << width) - 1, least, most, is_bool };
                (shift < Word::BITS - 1).then(bits)
            };
            all.push(match variant.of {
                STATES => Some(instance.fields(id).iter().map(&mut place).collect::<Option<_>>()?),
                _ => None,
            });
        }
        (variants.len() <= VARIANTS).then_some(Words(all))
    }

    /// `None` if the variant is not a state.
    pub fn fields(&self, variant: VariantId) -> Option<&[Bits]> {
        self.0[variant as usize].as_deref()
    }

    /// `None` for anything but a number, a boolean, and a state whose fields are in range.
    pub fn pack(&self, value: &Value) -> Option<Word> {
        match value {
            Value::Int(number) => Some(*number),
            Value::Bool(truth) => Some((*truth).into()),
            Value::Variant(variant, values) => (self.fields(*variant)?.iter().zip(values.iter()))
                .try_fold((*variant).into(), |state, (bits, value)| {
                    bits.set(state, self.pack(value)?)
                }),
            _ => None,
        }
    }

    pub fn unpack(&self, state: Word) -> Value {
        let variant = variant_of(state) as VariantId;
        let value = |bits: &Bits| match bits.get(state) {
            truth if bits.is_bool => Value::Bool(truth == 1),
            number => Value::Int(number),
        };
        let fields = self.fields(variant).expect("the word is a state");
        Value::Variant(variant, fields.iter().map(value).collect())
    }
}
