//! Columns of strings. Arrow's own builders take twice as long for short values.

use std::cell::RefCell;
use std::sync::{Arc, LazyLock};

use arrow_array::{ArrayRef, DictionaryArray, Int32Array, StringArray};
use arrow_buffer::{BooleanBuffer, NullBuffer, OffsetBuffer};
use rdfbulk::{Batch, Serializer, TermId};

/// The most rows that a column can have.
pub const MOST_ROWS: usize = 1 << 16;
/// The key of a null.
pub const NULL: u32 = u32::MAX;

const BLANK_PREFIX: &str = "_:";

/// How a column holds values that repeat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Plain,
    Dictionary,
}

/// A string of a column.
#[derive(Clone, Copy, Default)]
pub struct Value<'a> {
    pub text: &'a str,
    /// The text is a blank node's label, which gets a prefix.
    pub is_blank: bool,
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self { text, is_blank: false }
    }
}

impl Value<'_> {
    #[inline]
    pub fn size(self) -> usize {
        self.text.len() + usize::from(self.is_blank) * BLANK_PREFIX.len()
    }
}

/// A plain column that is being filled.
pub struct Strings {
    /// Whole UTF-8 strings, one after the other.
    text: Vec<u8>,
    /// Zero, then where each row ends. They are right as long as `finish` accepts the text.
    offsets: Vec<i32>,
}

impl Strings {
    pub fn with_capacity(rows: usize, bytes: usize) -> Self {
        let mut offsets = Vec::with_capacity(rows + 1);
        offsets.push(0);
        Self { text: Vec::with_capacity(bytes), offsets }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub fn push(&mut self, value: Value<'_>) {
        if value.is_blank {
            self.text.extend_from_slice(BLANK_PREFIX.as_bytes());
        }
        self.text.extend_from_slice(value.text.as_bytes());
        self.offsets.push(self.text.len() as i32);
    }

    pub fn push_ntriples(&mut self, batch: &Batch, term: TermId) {
        Serializer::write_term(batch, term, &mut self.text);
        self.offsets.push(self.text.len() as i32);
    }

    /// `None` if 32-bit offsets cannot span the text.
    pub fn finish(self, nulls: Option<NullBuffer>) -> Option<StringArray> {
        let Self { text, offsets } = self;
        i32::try_from(text.len()).ok()?;
        assert!(nulls.as_ref().is_none_or(|nulls| nulls.len() == offsets.len() - 1));
        // SAFETY: the offsets rise from zero, none has wrapped, and each lies between whole strings
        // of the text. There is a null bit for each row.
        Some(unsafe {
            let offsets = OffsetBuffer::new_unchecked(offsets.into());
            StringArray::new_unchecked(offsets, text.into(), nulls)
        })
    }
}

impl Encoding {
    /// A column whose rows are `values[key]`, or null for [`NULL`]. `None` if it is too large.
    pub fn column(self, values: &[Value<'_>], keys: &[u32]) -> Option<ArrayRef> {
        Some(match self {
            Self::Plain => Arc::new(plain(values, keys)?),
            Self::Dictionary => dictionary(values, keys)?,
        })
    }

    /// Like [`column`](Self::column), for one that often has the same value throughout. Such plain
    /// columns share their memory from batch to batch.
    pub fn uniform_column(self, values: &[Value<'_>], keys: &[u32]) -> Option<ArrayRef> {
        static NULLS: LazyLock<StringArray> = LazyLock::new(|| StringArray::new_null(MOST_ROWS));
        let first = *keys.first()?;
        if self == Self::Dictionary || keys.iter().any(|&key| key != first) {
            return self.column(values, keys);
        }
        Some(Arc::new(match values.get(first as usize) {
            Some(&value) if !value.is_blank => repeated(value.text, keys.len())?,
            Some(_) => plain(values, keys)?,
            None => NULLS.slice(0, keys.len()),
        }))
    }
}

fn nulls(keys: &[u32]) -> Option<NullBuffer> {
    let valid = || BooleanBuffer::collect_bool(keys.len(), |row| keys[row] != NULL).into();
    keys.contains(&NULL).then(valid)
}

fn plain(values: &[Value<'_>], keys: &[u32]) -> Option<StringArray> {
    let rows = keys.iter().map(|&key| values.get(key as usize).copied().unwrap_or_default());
    let mut strings = Strings::with_capacity(keys.len(), rows.clone().map(Value::size).sum());
    rows.for_each(|value| strings.push(value));
    strings.finish(nulls(keys))
}

/// The dictionary gets only the values that are used.
fn dictionary(values: &[Value<'_>], keys: &[u32]) -> Option<ArrayRef> {
    let (mut places, mut used) = (vec![-1; values.len()], Vec::new());
    let indices = keys.iter().map(|&key| {
        places.get_mut(key as usize).map_or(0, |place| {
            if *place < 0 {
                *place = used.len() as i32;
                used.push(key);
            }
            *place
        })
    });
    let indices = Int32Array::new(indices.collect::<Vec<_>>().into(), nulls(keys));
    let values = Arc::new(plain(values, &used)?);
    // SAFETY: each index that is not null is a place in `used`, and so in the values.
    Some(Arc::new(unsafe { DictionaryArray::new_unchecked(indices, values) }))
}

fn repeated(text: &str, rows: usize) -> Option<StringArray> {
    /// A longer text is not worth keeping.
    const LONGEST: usize = 1 << 10;
    /// Enough for the columns that a batch asks for.
    const KEPT: usize = 4;
    thread_local! {
        /// The columns that this thread has built last. None is empty.
        static RECENT: RefCell<Vec<StringArray>> = const { RefCell::new(Vec::new()) };
    }
    let build = |rows| plain(&[text.into()], &vec![0; rows]);
    if text.len() > LONGEST {
        return build(rows);
    }
    RECENT.with_borrow_mut(|recent| {
        let found = recent.iter().position(|column| column.value(0) == text);
        let column = match found.map(|index| recent.remove(index)) {
            Some(column) if arrow_array::Array::len(&column) >= rows => column,
            // The next batch may be a little longer.
            _ => build(rows + rows / 8)?,
        };
        recent.insert(0, column);
        recent.truncate(KEPT);
        Some(recent[0].slice(0, rows))
    })
}
