//! A cache that threads share: each value is made once, and old ones are dropped by size.

use anyhow::Result;
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// The most unused values that a cache keeps, however small they are.
const MAX_IDLE: usize = 48;

/// Locks a mutex whose content stays valid even if a holder panicked.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A moment in the order of all cache look-ups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tick(u64);

impl Tick {
    pub fn now() -> Self {
        static CLOCK: AtomicU64 = AtomicU64::new(0);
        Self(CLOCK.fetch_add(1, Ordering::Relaxed))
    }
}

struct Entry<V> {
    value: Arc<Mutex<Option<Arc<V>>>>,
    used: Tick,
}

/// An entry that a trim may drop.
struct Idle<K> {
    key: K,
    used: Tick,
    weight: usize,
}

pub struct Cache<K, V> {
    entries: Mutex<HashMap<K, Entry<V>>>,
    made: AtomicU64,
}

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self { entries: Mutex::default(), made: AtomicU64::new(0) }
    }
}

impl<K: Eq + Hash + Clone, V> Cache<K, V> {
    /// The value for `key`, made if it is missing. Others who ask for the same key wait, so this
    /// must not be called from a rayon task, which could be waiting for itself.
    pub fn get(&self, key: K, make: impl FnOnce() -> Result<V>) -> Result<Arc<V>> {
        self.update(key, |held| match held {
            Some(value) => Ok(value),
            None => {
                self.made.fetch_add(1, Ordering::Relaxed);
                make().map(Arc::new)
            }
        })
    }

    /// Replaces the value for `key` with what `change` makes of it.
    pub fn update(&self, key: K, change: impl FnOnce(Option<Arc<V>>) -> Result<Arc<V>>) -> Result<Arc<V>> {
        let slot = {
            let mut entries = lock(&self.entries);
            let used = Tick::now();
            let entry = entries.entry(key).or_insert_with(|| Entry { value: Arc::default(), used });
            entry.used = used;
            Arc::clone(&entry.value)
        };
        let mut held = lock(&slot);
        let value = change(held.take())?;
        *held = Some(Arc::clone(&value));
        Ok(value)
    }

    pub fn remove(&self, key: &K) -> Option<Arc<V>> {
        let entry = lock(&self.entries).remove(key)?;
        entry.value.try_lock().ok()?.clone()
    }

    pub fn retain(&self, is_kept: impl Fn(&K) -> bool) {
        lock(&self.entries).retain(|key, _| is_kept(key));
    }

    /// Keeps what was used since `since`, and the most recent of the rest up to `spare` in weight.
    pub fn trim(&self, since: Tick, spare: usize, weigh: impl Fn(&V) -> usize) {
        self.trim_idle(since, MAX_IDLE, spare, weigh);
    }

    /// Keeps the most recently used values up to `max_weight`, however many they are.
    pub fn trim_to(&self, max_weight: usize, weigh: impl Fn(&V) -> usize) {
        self.trim_idle(Tick::now(), usize::MAX, max_weight, weigh);
    }

    fn trim_idle(&self, since: Tick, max_count: usize, mut spare: usize, weigh: impl Fn(&V) -> usize) {
        let mut entries = lock(&self.entries);
        let mut idle: Vec<Idle<K>> = Vec::new();
        for (key, entry) in entries.iter().filter(|(_, entry)| entry.used < since) {
            if let Ok(held) = entry.value.try_lock() {
                // An entry whose value could not be made is always dropped.
                let weight = held.as_deref().map_or(usize::MAX, &weigh);
                idle.push(Idle { key: key.clone(), used: entry.used, weight });
            }
        }
        idle.sort_by_key(|entry| std::cmp::Reverse(entry.used));
        for (rank, Idle { key, weight, .. }) in idle.into_iter().enumerate() {
            if rank < max_count && weight <= spare {
                spare -= weight;
            } else {
                entries.remove(&key);
            }
        }
    }

    /// [`Self::trim`] for values that are all of about one size.
    pub fn trim_by_age(&self, since: Tick) {
        self.trim(since, 0, |_| 0);
    }

    /// How many values [`Self::get`] has made.
    #[cfg(test)]
    pub fn made(&self) -> u64 {
        self.made.load(Ordering::Relaxed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn idle_values_are_bounded_in_weight_and_in_number() {
        let kept = |spare: usize| {
            let cache = Cache::<usize, usize>::default();
            (0..1000).for_each(|key| drop(cache.get(key, || Ok(10))));
            let since = Tick::now();
            cache.get(0, || unreachable!()).unwrap();
            cache.trim(since, spare, |weight| *weight);
            (0..1000).filter(|key| lock(&cache.entries).contains_key(key)).collect::<Vec<usize>>()
        };
        assert_eq!(kept(25), [0, 998, 999]);
        assert_eq!(kept(1 << 30).len(), 1 + MAX_IDLE);
    }
}
