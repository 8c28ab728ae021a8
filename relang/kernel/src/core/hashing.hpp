// Open-addressing tables. Diagrams spend most of their time in these.
#pragma once

#include "core/memory.hpp"

namespace relang {

inline u64 pack(u32 high, u32 low) { return u64{high} << 32 | low; }

inline u32 hash_of(u64 key, u64 salt = 0) {
  u64 mixed = (key + salt * 0xD6E8FEB86659FD93) * 0x9E3779B97F4A7C15;
  return static_cast<u32>((mixed ^ mixed >> 32) * 0xBF58476D1CE4E5B9 >> 32);
}

// Finds items, which the caller stores and numbers from 1, by their content. An entry keeps its item's hash, so a
// miss never reads an item, and growing is one sweep through memory.
class Index {
 public:
  Index() { reset(0); }

  void reset(std::size_t expected) {
    count_ = 0;
    shift_ = shift_for(expected);
    entries_.assign(std::size_t{1} << (32 - shift_), Entry{});
  }

  void make_room(std::size_t more) {
    if ((count_ + more) * 8 <= entries_.size() * 5) return;
    Buffer<Entry> old(std::size_t{1} << (32 - shift_for(count_ + more)), Entry{});
    old.swap(entries_);
    shift_ = shift_for(count_ + more);
    for (const Entry& entry : old)
      if (entry.item) *probe(entry.hash, [](u32) { return false; }) = entry;
  }

  void expect(u32 hash) const { prefetch(&entries_[hash >> shift_]); }
  u32 likely(u32 hash) const {
    const Entry& entry = entries_[hash >> shift_];
    return entry.hash == hash ? entry.item : 0;
  }

  // The item that `matches`, or else `fresh`, which is entered. Room must have been made.
  template <class Matches>
  u32 find_or_add(u32 hash, u32 fresh, Matches matches) {
    Entry* entry = probe(hash, matches);
    if (!entry->item) {
      *entry = {hash, fresh};
      ++count_;
    }
    return entry->item;
  }

  template <class Matches>
  u32 find(u32 hash, Matches matches) {
    return probe(hash, matches)->item;
  }

 private:
  struct Entry {
    u32 hash, item;
  };

  static int shift_for(std::size_t count) {
    if (count >= 1u << 30) throw MemoryLimit();
    int shift = 28;
    while (count * 2 > std::size_t{1} << (32 - shift)) --shift;
    return shift;
  }

  template <class Matches>
  Entry* probe(u32 hash, Matches matches) {
    for (std::size_t i = hash >> shift_, mask = entries_.size() - 1;; i = (i + 1) & mask) {
      Entry& entry = entries_[i];
      if (!entry.item || (entry.hash == hash && matches(entry.item))) return &entry;
    }
  }

  Buffer<Entry> entries_;
  std::size_t count_ = 0;
  int shift_ = 0;
};

// A map from 64-bit keys that forgets nothing.
template <class Value>
class Memo {
 public:
  const Value* find(u64 key) {
    u32 item = index_.find(hash_of(key), [&](u32 other) { return items_[other - 1].key == key; });
    return item ? &items_[item - 1].value : nullptr;
  }

  // Returns the value already held for the key, if there is one.
  Value add(u64 key, Value value) {
    index_.make_room(1);
    items_.reserve(items_.size() + 1);
    u32 fresh = static_cast<u32>(items_.size() + 1);
    u32 item = index_.find_or_add(hash_of(key), fresh, [&](u32 other) { return items_[other - 1].key == key; });
    if (item == fresh) items_.push({key, value});
    return items_[item - 1].value;
  }

 private:
  struct Item {
    u64 key;
    Value value;
  };
  Index index_;
  Buffer<Item> items_;
};

// Results of operations; a newer one takes the place of an older one that hashes alike. Key 0 is not allowed.
template <class Value>
class Cache {
 public:
  Cache() { reset(0); }

  std::size_t size() const { return entries_.size(); }

  void reset(std::size_t size) {
    for (shift_ = 28; shift_ > 6 && size > std::size_t{1} << (32 - shift_);) --shift_;
    entries_.assign(std::size_t{1} << (32 - shift_), Entry{});
  }

  void grow_to(std::size_t size) {
    if (size <= entries_.size() || shift_ == 6) return;
    Cache larger;
    larger.reset(size);
    for (const Entry& entry : entries_)
      if (entry.key) larger.add(entry.key, entry.value);
    *this = std::move(larger);
  }

  void expect(u64 key) const { prefetch(&entries_[hash_of(key) >> shift_]); }
  void add(u64 key, Value value) { entries_[hash_of(key) >> shift_] = {key, value}; }
  const Value* find(u64 key) const {
    const Entry& entry = entries_[hash_of(key) >> shift_];
    return entry.key == key ? &entry.value : nullptr;
  }

 private:
  struct Entry {
    u64 key;
    Value value;
  };
  Buffer<Entry> entries_;
  int shift_ = 0;
};

}  // namespace relang
