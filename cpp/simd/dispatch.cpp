#include <cstdlib>
#include <string_view>

#include "simd/kernels.hpp"

namespace pymobb::simd {
namespace {

const Kernels& choose() {
    const char* wish = std::getenv("PYMOBB_SIMD");  // NOLINT(concurrency-mt-unsafe): read once
    if (wish != nullptr && std::string_view(wish) == "portable") return portable::kKernels;
#ifdef PYMOBB_HAS_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return avx2::kKernels;
#endif
    return portable::kKernels;
}

}  // namespace

const Kernels& kernels() {
    static const Kernels& chosen = choose();
    return chosen;
}

}  // namespace pymobb::simd
