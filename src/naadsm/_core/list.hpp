// A growing array of plain data. The hot loops depend on what it does and std::vector does not.
//
// A loop can write past the end and keep only some of it, without a branch. The items start on a cache line. Growth is
// kept out of line, and a large array of zeros costs nothing until it is touched.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

#include "memory.hpp"

#if defined(_MSC_VER)
#define NAADSM_RARE __declspec(noinline)
#else
#define NAADSM_RARE __attribute__((noinline, cold))
#endif

#ifdef _GLIBCXX_ASSERTIONS
#define NAADSM_EXPECT(condition) ((condition) ? void() : std::abort())
#else
#define NAADSM_EXPECT(condition) void()
#endif

namespace naadsm {

template <typename T>
class List {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= 64);
    using Size = std::ptrdiff_t;

public:
    List() = default;
    List(const List& other) {
        if (other.empty()) return;
        std::memcpy(room(other.count), other.items, other.count * sizeof(T));
        count = other.count;
    }
    List(List&& other) noexcept { swap(other); }
    List& operator=(List other) noexcept {
        swap(other);
        return *this;
    }
    ~List() {
        if (is_mapped()) unmap(items, capacity * sizeof(T));
        std::free(memory);
    }

    T& operator[](Size index) {
        NAADSM_EXPECT(0 <= index && index < count);
        return items[index];
    }
    T& back() { return (*this)[count - 1]; }
    T* data() { return items; }
    T* begin() { return items; }
    T* end() { return items + count; }
    Size size() const { return count; }
    bool empty() const { return count == 0; }

    // Space for this many items after the last. `keep` then adds some of them to the list.
    T* room(Size more) {
        if (more > capacity - count) grow(count + more);
        return items + count;
    }
    void keep(Size more) {
        NAADSM_EXPECT(0 <= more && more <= capacity - count);
        count += more;
    }
    void push_if(bool wanted, T item) {
        if (count == capacity) grow(count + 1);
        items[count] = item;
        prefetch(reinterpret_cast<void*>(reinterpret_cast<uintptr_t>(items + count) + 2 * LINE));
        count += wanted;
    }
    void push_back(T item) { push_if(true, item); }
    void pop_back() { --count; }
    void clear() { count = 0; }

    void resize(Size size) {
        if (size > count) add_zeros(size - count);
        count = size;
    }
    void assign(Size size, T item) {
        clear();
        std::fill_n(room(size), size, item);
        count = size;
    }
    void drop_front(Size dropped) {
        count -= dropped;
        std::memmove(items, items + dropped, count * sizeof(T));
    }
    void swap(List& other) noexcept {
        std::swap(memory, other.memory);
        std::swap(items, other.items);
        std::swap(count, other.count);
        std::swap(capacity, other.capacity);
    }

private:
    static constexpr size_t LINE = 64, LEAST_MAPPED = 1 << 18;
    T* items = nullptr;
    Size count = 0, capacity = 0;
    char* memory = nullptr;  // from the heap; null if the items have pages of their own

    bool is_mapped() const { return items != nullptr && memory == nullptr; }
    void adopt(void* allocated, Size size) {
        if (allocated == nullptr) throw std::bad_alloc();
        memory = static_cast<char*>(allocated);
        items = reinterpret_cast<T*>(memory + (LINE - reinterpret_cast<uintptr_t>(memory) % LINE) % LINE);
        capacity = size;
    }
    NAADSM_RARE void grow(Size needed) {
        if (is_mapped()) {
            List on_heap(*this);
            swap(on_heap);
        }
        const Size size = std::max({needed, 2 * capacity, Size{4}}), offset = reinterpret_cast<char*>(items) - memory;
        adopt(std::realloc(memory, size * sizeof(T) + LINE), size);
        if (memory + offset != reinterpret_cast<char*>(items)) std::memmove(items, memory + offset, count * sizeof(T));
        prefer_huge_pages(memory, size * sizeof(T) + LINE);
    }
    void add_zeros(Size more) {
        const size_t bytes = more * sizeof(T);
        if (items == nullptr && bytes >= LEAST_MAPPED && (items = static_cast<T*>(map_zeros(bytes)))) {
            capacity = more;
        } else if (items == nullptr) {
            adopt(std::calloc(bytes + LINE, 1), more);
        } else {
            std::memset(static_cast<void*>(room(more)), 0, bytes);
        }
    }
};

}  // namespace naadsm
