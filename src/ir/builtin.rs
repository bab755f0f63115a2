//! The built-in functions on numbers, ports, lists and sets.

use super::eval::{Eval, Evaluated};
use super::{Builtin, Value};
use crate::geometry::{MAX_POLYOMINO, marked_polyominoes};

impl Eval<'_> {
    pub(super) fn builtin(&self, builtin: Builtin, arguments: &[Value]) -> Evaluated<Value> {
        use Value::{Bool, Int, List, Port, Set};
        Ok(match (builtin, arguments) {
            (Builtin::Not, [Bool(truth)]) => Bool(!truth),
            (Builtin::Abs, [Int(a)]) => Int(a.checked_abs().ok_or("overflow in `abs`")?),
            (Builtin::Min, [Int(a), Int(b)]) => Int(*a.min(b)),
            (Builtin::Max, [Int(a), Int(b)]) => Int(*a.max(b)),
            (Builtin::Sqrt, [Int(a)]) => {
                Int(a.checked_isqrt().ok_or_else(|| format!("{a} has no square root"))?)
            }
            (Builtin::Log2, [Int(a)]) => {
                Int(a.checked_ilog2().ok_or_else(|| format!("{a} has no logarithm"))?.into())
            }
            (Builtin::Opposite, [Port(port)]) => Port(port.opposite()),
            (Builtin::Clockwise, [Port(port)]) => Port(port.clockwise()),
            (Builtin::Anticlockwise, [Port(port)]) => {
                Port(port.clockwise().clockwise().clockwise())
            }
            (Builtin::Len, [List(items) | Set(items)]) => Int(items.len() as i64),
            (Builtin::Contains, [List(items) | Set(items), item]) => Bool(items.contains(item)),
            (Builtin::Add, [List(items), item]) => {
                List(items.iter().chain([item]).cloned().collect())
            }
            (Builtin::Add, [set @ Set(items), item]) => match items.binary_search(item) {
                Ok(_) => set.clone(),
                Err(at) => {
                    Set(items[..at].iter().chain([item]).chain(&items[at..]).cloned().collect())
                }
            },
            (Builtin::Remove, [whole @ (List(items) | Set(items)), item]) => {
                let rest = items.iter().filter(|other| *other != item).cloned().collect();
                if matches!(whole, List(_)) { List(rest) } else { Set(rest) }
            }
            (Builtin::Union, [List(a), List(b)]) => List(a.iter().chain(&**b).cloned().collect()),
            (Builtin::Union, [Set(a), Set(b)]) => Value::set(a.iter().chain(&**b).cloned()),
            (Builtin::Index, [List(items), Int(at)]) => items[place(items, *at)?].clone(),
            (Builtin::Replace, [List(items), Int(at), item]) => {
                let at = place(items, *at)?;
                List(items[..at].iter().chain([item]).chain(&items[at + 1..]).cloned().collect())
            }
            (Builtin::Take, [List(items), Int(k)]) => {
                List(items.iter().take(*k.max(&0) as usize).cloned().collect())
            }
            (Builtin::Drop, [List(items), Int(k)]) => {
                List(items.iter().skip(*k.max(&0) as usize).cloned().collect())
            }
            (Builtin::Polyominoes, [Int(cells)]) => {
                let count = usize::try_from(*cells).ok().and_then(marked_polyominoes);
                let limit = || format!("polyominoes have 0 to {MAX_POLYOMINO} cells, not {cells}");
                Int(count.ok_or_else(limit)? as i64)
            }
            _ => {
                let name = format!("{builtin:?}").to_lowercase();
                let found = List(arguments.iter().cloned().collect());
                return Err(self.expected(&format!("arguments that suit `{name}`"), &found));
            }
        })
    }
}

fn place(items: &[Value], index: i64) -> Evaluated<usize> {
    let place = usize::try_from(index).ok().filter(|&place| place < items.len());
    place.ok_or_else(|| format!("a list of {} items has no item {index}", items.len()).into())
}
