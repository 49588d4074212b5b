// The loops of `sieve.py`. They mostly wait for memory, so wider vectors than those that every
// x86-64 processor has would gain little.
#pragma once

#include <algorithm>
#include <cstdint>

#if defined(__SSE2__) && defined(__GNUC__) && !defined(EVERMATCH_PORTABLE)
#define EVERMATCH_SSE2
#include <emmintrin.h>
#endif

namespace evermatch::sieve {

constexpr int BLOCK = 64;     // edges, one for each bit of a word
constexpr int ENOUGH = 32;    // to pass; the caller then tests them, which may narrow the sieve
constexpr int AHEAD = 256;    // edges that are sifted in about the time that memory takes
constexpr int LINE = 64;      // bytes of a cache line

struct Edges {
    const int* ends;
    const double* weights;
    int count;
};

struct Sifting {
    Edges edges;
    Edges following;  // probably the next to be sifted
    double sign;
    double least;
    int position;  // of the first edge that is still to be sifted
    int passed[ENOUGH + BLOCK];
};

#ifdef EVERMATCH_SSE2

template <class Item>
inline void fetch_block(const Item* items) {
    for (unsigned i = 0; i < BLOCK; i += LINE / sizeof(Item)) __builtin_prefetch(items + i);
}

// No branch depends on a single edge, since it could not be predicted.
template <class Offer>
inline int sift_block(Sifting& sifting, int count, Offer offer) {
    const int first = sifting.position;
    const __m128d sign = _mm_set1_pd(sifting.sign), least = _mm_set1_pd(sifting.least);
    const auto two = [&](int i) {
        const __m128d gains = _mm_mul_pd(sign, _mm_loadu_pd(sifting.edges.weights + i));
        const __m128d offers = _mm_setr_pd(offer(i), offer(i + 1));
        return _mm_castpd_ps(_mm_cmplt_pd(_mm_sub_pd(least, gains), offers));
    };
    const auto four = [&](int i) {
        return _mm_movemask_ps(_mm_shuffle_ps(two(i), two(i + 2), _MM_SHUFFLE(2, 0, 2, 0)));
    };
    std::uint64_t bits = 0;
    for (int i = BLOCK - 8; i >= 0; i -= 8)
        bits = bits << 8 | four(first + i + 4) << 4 | four(first + i);
    do {
        for (int unrolled = 0; unrolled < 3; unrolled++) {
            sifting.passed[count] = first + __builtin_ctzll(bits | 1ULL << (BLOCK - 1));
            count += bits != 0;
            bits &= bits - 1;
        }
    } while (bits);
    return count;
}

#endif

// List the next edges i with least - sign * weights[i] < offer(i), and return how many they are.
template <class Offer>
inline int sift(Sifting& sifting, Offer offer) {
    const Edges edges = sifting.edges;
    int count = 0;
#ifdef EVERMATCH_SSE2
    for (; count < ENOUGH && edges.count - sifting.position >= BLOCK; sifting.position += BLOCK) {
        const int beyond = sifting.position - edges.count + AHEAD;
        const Edges& coming = beyond < 0 ? edges : sifting.following;
        const int ahead = beyond < 0 ? sifting.position + AHEAD : beyond;
        if (ahead < coming.count) {
            fetch_block(coming.weights + ahead);
            fetch_block(coming.ends + ahead);
        }
        count = sift_block(sifting, count, offer);
    }
#endif
    int i = sifting.position;
    for (; count < ENOUGH && i < edges.count; i++) {
        sifting.passed[count] = i;
        count += sifting.least - sifting.sign * edges.weights[i] < offer(i);
    }
    sifting.position = i;
    return count;
}

inline int sift_by_gain(Sifting* sifting) {
    return sift(*sifting, [](int) { return 0.0; });
}

inline int sift_by_offers(Sifting* sifting, const double* offers) {
    return sift(*sifting, [offers, ends = sifting->edges.ends](int i) { return offers[ends[i]]; });
}

}  // namespace evermatch::sieve
