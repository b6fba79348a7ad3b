#include "lp/glpk_session.hpp"

#include <new>

namespace pymobb {

std::shared_ptr<GlpkSession> GlpkSession::of_this_thread() {
    thread_local std::weak_ptr<GlpkSession> current;
    auto session = current.lock();
    if (!session) current = session = std::make_shared<GlpkSession>();
    return session;
}

// NOLINTBEGIN(cert-err52-cpp, *-array-to-pointer-decay): an exception cannot cross GLPK's frames
void GlpkSession::on_error(void* session) {
    std::longjmp(static_cast<GlpkSession*>(session)->escape_, 1);
}

int GlpkSession::on_output(void* session, const char* /*text*/) {
    if ((*static_cast<GlpkSession*>(session)->should_stop_)()) on_error(session);
    return 1;
}

bool GlpkSession::run(const std::function<bool()>& should_stop,
                      const std::function<void(glp_prob*)>& body) {
    should_stop_ = &should_stop;
    if (setjmp(escape_) != 0) {
        close();
        return false;
    }
    if (problem_ == nullptr) {
        if (glp_init_env() > 1) throw std::bad_alloc();
        glp_term_hook(on_output, this);
        glp_error_hook(on_error, this);
        problem_ = glp_create_prob();
    }
    body(problem_);
    return true;
}
// NOLINTEND(cert-err52-cpp, *-array-to-pointer-decay)

void GlpkSession::close() {
    glp_free_env();
    problem_ = nullptr;
    matrix = 0;
    solution = 0;
}

}  // namespace pymobb
