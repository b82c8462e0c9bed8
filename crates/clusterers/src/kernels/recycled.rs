//! Large buffers that a thread uses again, since fresh pages cost more than filling them does.

use std::ops::{Deref, DerefMut};

use super::real::Real;
use super::vectors::{Buffer, buffer};

/// No computation holds more than this many at once.
const MAX_SPARE: usize = 5;

/// Room for numbers. It starts with whatever was last in it.
#[derive(Debug)]
pub(crate) struct Recycled<T: Real = f64> {
    buffer: Buffer<T>,
    length: usize,
}

impl<T: Real> Recycled<T> {
    pub(crate) fn new(length: usize) -> Self {
        let spare = T::spare_buffers().with_borrow_mut(|spare| {
            // The shortest that will do. Failing that, the longest makes way for a new one.
            spare.sort_by_key(Buffer::len);
            match spare.iter().position(|spare| spare.len() >= length) {
                Some(position) => Some(spare.remove(position)),
                None => spare.pop().and(None),
            }
        });
        Self {
            buffer: spare.unwrap_or_else(|| buffer(T::default(), length)),
            length,
        }
    }
}

impl<T: Real> Deref for Recycled<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.buffer[..self.length]
    }
}

impl<T: Real> DerefMut for Recycled<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.buffer[..self.length]
    }
}

impl<T: Real> Drop for Recycled<T> {
    fn drop(&mut self) {
        let used = std::mem::replace(&mut self.buffer, Buffer::new(0));
        // This fails only while the thread ends.
        let _ = T::spare_buffers().try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if spare.len() < MAX_SPARE {
                spare.push(used);
            }
        });
    }
}
