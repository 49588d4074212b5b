// The loops of `sieve.py`. They mostly wait for memory, so wider vectors than those that every
// x86-64 processor has would gain little.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#if defined(__SSE2__) && defined(__GNUC__) && !defined(EVERMATCH_PORTABLE)
#define EVERMATCH_SSE2
#include <emmintrin.h>
#endif

namespace evermatch::sieve {

constexpr int BLOCK = 64;          // edges, one for each bit of a word
constexpr int LISTED_AT_ONCE = 4;  // few blocks have more edges that pass
constexpr int ENOUGH = 32;         // to pass; the caller then tests them, which narrows the sieve
constexpr int AHEAD = 256;         // edges that are sifted in about the time that memory takes
constexpr int LINE = 64;           // bytes of the cache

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

inline void fetch_block(const Edges& edges, std::ptrdiff_t first) {
    for (unsigned i = 0; i < BLOCK; i += LINE / sizeof(double))
        __builtin_prefetch(edges.weights + first + i);
    for (unsigned i = 0; i < BLOCK; i += LINE / sizeof(int))
        __builtin_prefetch(edges.ends + first + i);
}

// Append to the `count` that have passed. No branch depends on a single edge, since it could not be
// predicted.
template <class Offer>
inline int sift_block(Sifting& sifting, int first, int count, Offer offer) {
    const int* ends = sifting.edges.ends + first;
    const double* weights = sifting.edges.weights + first;
    const __m128d sign = _mm_set1_pd(sifting.sign), least = _mm_set1_pd(sifting.least);
    const auto two = [&](std::ptrdiff_t i) {
        const __m128d gains = _mm_mul_pd(sign, _mm_loadu_pd(weights + i));
        const __m128d offers = _mm_setr_pd(offer(ends + i), offer(ends + i + 1));
        return _mm_castpd_ps(_mm_cmplt_pd(_mm_sub_pd(least, gains), offers));
    };
    const auto four = [&](std::ptrdiff_t i) {
        return _mm_castps_si128(_mm_shuffle_ps(two(i), two(i + 2), _MM_SHUFFLE(2, 0, 2, 0)));
    };
    const auto eight = [&](std::ptrdiff_t i) { return _mm_packs_epi32(four(i), four(i + 4)); };
    std::uint64_t bits = 0;
    for (std::ptrdiff_t i = BLOCK - 16; i >= 0; i -= 16)
        bits = bits << 16 | unsigned(_mm_movemask_epi8(_mm_packs_epi16(eight(i), eight(i + 8))));
    do {
        for (int i = 0; i < LISTED_AT_ONCE; i++) {
            sifting.passed[count] = first + __builtin_ctzll(bits | 1ULL << (BLOCK - 1));
            count += bits != 0;
            bits &= bits - 1;
        }
    } while (bits);
    return count;
}

#endif

// List the next edges with least - sign * weight < offer(end), and return how many they are.
template <class Offer>
inline int sift(Sifting& sifting, Offer offer) {
    const Edges edges = sifting.edges;
    int i = sifting.position, count = 0;
#ifdef EVERMATCH_SSE2
    for (int first = BLOCK; !i && first < std::min(AHEAD, edges.count); first += BLOCK)
        fetch_block(edges, first);
    for (; count < ENOUGH && edges.count - i >= BLOCK; i += BLOCK) {
        const int beyond = i - edges.count + AHEAD;
        if (beyond < 0)
            fetch_block(edges, i + AHEAD);
        else if (beyond < sifting.following.count)
            fetch_block(sifting.following, beyond / BLOCK * BLOCK);
        count = sift_block(sifting, i, count, offer);
    }
#endif
    const double least = sifting.least, sign = sifting.sign;
    for (; count < ENOUGH && i < edges.count; i++) {
        sifting.passed[count] = i;
        count += least - sign * edges.weights[i] < offer(edges.ends + i);
    }
    sifting.position = i;
    return count;
}

inline int sift_by_gain(Sifting* sifting) {
    return sift(*sifting, [](const int*) { return 0.0; });
}

inline int sift_by_offers(Sifting* sifting, const double* offers) {
    return sift(*sifting, [offers](const int* end) { return offers[*end]; });
}

}  // namespace evermatch::sieve
