// What every kernel shares: large arrays, threads, and a way to stop on Ctrl-C.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <exception>
#include <functional>
#include <future>
#include <memory>
#include <thread>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

using i64 = std::int64_t;
using u64 = std::uint64_t;
using u32 = std::uint32_t;

// Faulting in small pages would take longer than most kernels do, so large blocks ask for huge
// ones.
template <class T>
struct Pages : std::allocator<T> {
    template <class U>
    struct rebind {
        using other = Pages<U>;
    };
    Pages() = default;
    template <class U>
    Pages(const Pages<U>&) {}

    T* allocate(size_t size) {
        T* block = std::allocator<T>::allocate(size);
#ifdef MADV_HUGEPAGE
        auto start = reinterpret_cast<uintptr_t>(block) & ~uintptr_t{4095};
        if (size * sizeof(T) >= 1 << 21)
            madvise(reinterpret_cast<void*>(start), size * sizeof(T), MADV_HUGEPAGE);
#endif
        return block;
    }
    template <class U>
    void construct(U*) {}
    template <class U, class Value>
    void construct(U* place, Value&& value) {
        new (place) U(std::forward<Value>(value));
    }
};

// A vector of plain values. Without a fill value its elements start uninitialised.
template <class T>
using Array = std::vector<T, Pages<T>>;

struct Cancelled {};

class Job {
public:
    // `check_signals` throws if the user has interrupted. Only the calling thread runs it.
    Job(int threads, void (*check_signals)()) : threads(threads), check_signals(check_signals) {}

    const int threads;

    // Long loops call this every few milliseconds at most.
    void poll() {
        if (cancelled) throw Cancelled{};
        if (std::this_thread::get_id() != caller || Clock::now() < due) return;
        check_signals();
        due = Clock::now() + period;
    }

    // Runs work(part) for each part. The threads end with the call, so a forked child is safe.
    void in_parallel(const std::function<void(int)>& work) {
        std::vector<std::future<void>> others;
        try {
            for (int part = 1; part < threads; ++part)
                others.push_back(std::async(std::launch::async, std::cref(work), part));
            work(0);
            for (auto& other : others) {
                while (other.wait_for(period) != std::future_status::ready) poll();
                other.get();
            }
        } catch (...) {
            cancelled = true;
            throw;
        }
    }

    // Shares [0, size) among the threads, and calls work(part, begin, end) on a block at a time.
    template <class Work>
    void in_blocks(i64 size, i64 block, Work work) {
        in_parallel([&](int part) {
            i64 end = size * (part + 1) / threads, blocks = 0;
            for (i64 begin = size * part / threads; begin < end; begin += block) {
                if (++blocks % 32 == 0) poll();
                if (!work(part, begin, std::min(begin + block, end))) return;
            }
        });
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::milliseconds period{50};
    void (*check_signals)();
    std::thread::id caller = std::this_thread::get_id();
    Clock::time_point due = Clock::now() + period;
    std::atomic<bool> cancelled{false};
};

inline void prefetch([[maybe_unused]] const void* address) {
#ifdef __GNUC__
    __builtin_prefetch(address);
#endif
}

inline int bit_width(u64 value) {
    int bits = 0;
    for (; value; value >>= 1) ++bits;
    return bits;
}

// A bijection whose high bits depend on all of the input, for hash tables.
inline u64 scramble(u64 value) {
    value *= 0x9E3779B97F4A7C15;
    return (value ^ value >> 32) * 0xD6E8FEB86659FD93;
}
