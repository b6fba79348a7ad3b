// GLPK's state on one thread, and the guard around every call into it.
//
// GLPK answers a bad argument, a failed assertion or a lack of memory by aborting the process,
// unless a hook jumps out first. All its objects on that thread must then be freed, those of other
// libraries too. So a session may live only on a thread of our own.
#pragma once

#include <glpk.h>

#include <csetjmp>
#include <cstdint>
#include <functional>
#include <memory>

namespace pymobb {

class GlpkSession {
public:
    /// Names a matrix or a solution that the problem object may hold. None is 0.
    using Stamp = std::uint64_t;

    /// The session of the calling thread. It lasts while someone holds it.
    static std::shared_ptr<GlpkSession> of_this_thread();

    GlpkSession() = default;
    GlpkSession(const GlpkSession&) = delete;
    GlpkSession(GlpkSession&&) = delete;
    GlpkSession& operator=(const GlpkSession&) = delete;
    GlpkSession& operator=(GlpkSession&&) = delete;
    ~GlpkSession() { close(); }

    /// Calls `body` on the one problem object, in silence, and says whether it ran to its end. If
    /// GLPK fails, or reports progress while `should_stop` says yes, the problem is lost.
    ///
    /// The way out is a longjmp, so `body` must not create objects that have destructors.
    bool run(const std::function<bool()>& should_stop, const std::function<void(glp_prob*)>& body);

    Stamp new_stamp() { return ++last_stamp_; }

    Stamp matrix = 0;
    Stamp solution = 0;

private:
    [[noreturn]] static void on_error(void* session);
    static int on_output(void* session, const char* text);
    void close();

    glp_prob* problem_ = nullptr;
    const std::function<bool()>* should_stop_ = nullptr;
    std::jmp_buf escape_{};
    Stamp last_stamp_ = 0;
};

}  // namespace pymobb
