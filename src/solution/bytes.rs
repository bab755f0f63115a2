//! Packing numbers and values into bytes. The packing is canonical: equal values, equal bytes.

use crate::geometry::Port;
use crate::ir::{Fields, Value};

#[inline]
pub fn put(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

#[inline]
pub fn take_byte(bytes: &mut &[u8]) -> u8 {
    *bytes.split_off_first().expect("packed data is whole")
}

#[inline]
pub fn take(bytes: &mut &[u8]) -> u64 {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = take_byte(bytes);
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return number;
        }
        shift += 7;
    }
}

/// Stirs the bits of a word (the finaliser of SplitMix64).
#[inline]
pub fn mix(mut word: u64) -> u64 {
    word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// Each value starts with a number: its kind in the low three bits, and something small above.
pub fn put_value(bytes: &mut Vec<u8>, value: &Value) {
    let mut head = |kind: u64, small: usize| put(bytes, (small as u64) << 3 | kind);
    match value {
        Value::None => head(0, 0),
        Value::Bool(truth) => head(1, usize::from(*truth)),
        Value::Port(port) => head(2, *port as usize),
        Value::Int(small @ 0..=0xffff_ffff) => head(3, *small as usize),
        Value::Int(other) => {
            head(4, 0);
            put(bytes, *other as u64);
        }
        Value::List(items) | Value::Set(items) => {
            head(if matches!(value, Value::List(_)) { 5 } else { 6 }, items.len());
            items.iter().for_each(|item| put_value(bytes, item));
        }
        Value::Variant(variant, fields) => {
            head(7, *variant as usize);
            put(bytes, fields.len() as u64);
            fields.iter().for_each(|field| put_value(bytes, field));
        }
    }
}

pub fn take_value(bytes: &mut &[u8]) -> Value {
    fn items(bytes: &mut &[u8], count: u64) -> Fields {
        (0..count as usize).map(|_| take_value(bytes)).collect()
    }
    let head = take(bytes);
    match (head & 7, head >> 3) {
        (0, _) => Value::None,
        (1, truth) => Value::Bool(truth == 1),
        (2, port) => Value::Port(Port::ALL[port as usize]),
        (3, small) => Value::Int(small as i64),
        (4, _) => Value::Int(take(bytes) as i64),
        (5, count) => Value::List(items(bytes, count)),
        (6, count) => Value::Set(items(bytes, count)),
        (_, variant) => {
            let count = take(bytes);
            Value::Variant(variant as u32, items(bytes, count))
        }
    }
}
