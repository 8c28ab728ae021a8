#include "core/memory.hpp"

#include <atomic>
#include <cstdlib>
#include <new>

// The sanitizers do not follow a block that `mremap` moves.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#include <sys/mman.h>
#define RELANG_MAPPED_BLOCKS
#endif

namespace relang {
namespace {

std::atomic<std::size_t> in_use{0};

#ifdef RELANG_MAPPED_BLOCKS
constexpr std::size_t kHugePage = 2 << 20;

bool is_mapped(std::size_t bytes) { return bytes >= kHugePage / 2; }
std::size_t whole_pages(std::size_t bytes) { return (bytes + kHugePage - 1) / kHugePage * kHugePage; }

// Huge pages need an aligned address, which mmap does not promise.
void* map_aligned(std::size_t bytes) {
  void* mapped = mmap(nullptr, bytes + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  char* first = static_cast<char*>(mapped);
  std::size_t lead = -reinterpret_cast<std::uintptr_t>(first) % kHugePage;
  if (lead) munmap(first, lead);
  munmap(first + lead + bytes, kHugePage - lead);
  madvise(first + lead, bytes, MADV_HUGEPAGE);
  return first + lead;
}

void* reallocate(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  if (!is_mapped(new_bytes)) return std::realloc(block, new_bytes);
  std::size_t old_size = whole_pages(old_bytes), new_size = whole_pages(new_bytes);
  if (is_mapped(old_bytes) && old_size == new_size) return block;
  void* fresh = map_aligned(new_size);
  if (!fresh || !block) return fresh;
  if (!is_mapped(old_bytes)) {
    std::memcpy(fresh, block, old_bytes);
    std::free(block);
  } else if (mremap(block, old_size, new_size, MREMAP_MAYMOVE | MREMAP_FIXED, fresh) == MAP_FAILED) {
    munmap(fresh, new_size);
    return nullptr;
  }
  return fresh;
}

void release(void* block, std::size_t bytes) {
  if (is_mapped(bytes)) {
    munmap(block, whole_pages(bytes));
  } else {
    std::free(block);
  }
}
#else
void* reallocate(void* block, std::size_t, std::size_t new_bytes) { return std::realloc(block, new_bytes); }
void release(void* block, std::size_t) { std::free(block); }
#endif

}  // namespace

void charge(std::size_t bytes) {
  if (in_use.fetch_add(bytes, std::memory_order_relaxed) + bytes <= Watch::bytes_allowed()) return;
  refund(bytes);
  throw MemoryLimit();
}

void refund(std::size_t bytes) noexcept { in_use.fetch_sub(bytes, std::memory_order_relaxed); }

std::size_t bytes_in_use() { return in_use; }

void* resize_block(void* block, std::size_t old_bytes, std::size_t new_bytes) {
  charge(new_bytes - old_bytes);
  if (void* resized = reallocate(block, old_bytes, new_bytes)) return resized;
  refund(new_bytes - old_bytes);
  throw std::bad_alloc();
}

void free_block(void* block, std::size_t bytes) noexcept {
  if (!block) return;
  release(block, bytes);
  refund(bytes);
}

}  // namespace relang
