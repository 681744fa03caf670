// A growing array of plain data. It does four things that std::vector cannot, and the hot loops depend on them.
//
// Growth is kept out of line. A loop can write past the end and keep only some of it, without a branch. The size needs
// no division. And a large array of zeros costs nothing until it is touched.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <new>
#include <type_traits>
#include <utility>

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
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= alignof(std::max_align_t));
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
    ~List() { std::free(items); }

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
        std::swap(items, other.items);
        std::swap(count, other.count);
        std::swap(capacity, other.capacity);
    }

private:
    T* items = nullptr;
    Size count = 0, capacity = 0;

    void adopt(void* memory, Size size) {
        if (memory == nullptr) throw std::bad_alloc();
        items = static_cast<T*>(memory);
        capacity = size;
    }
    NAADSM_RARE void grow(Size needed) {
        const Size size = std::max({needed, 2 * capacity, Size{4}});
        adopt(std::realloc(items, size * sizeof(T)), size);
    }
    void add_zeros(Size more) {
        if (items == nullptr) return adopt(std::calloc(more, sizeof(T)), more);
        std::memset(room(more), 0, more * sizeof(T));
    }
};

}  // namespace naadsm
