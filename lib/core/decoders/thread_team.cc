// SPDX-License-Identifier: GPL-3.0-or-later
#include "thread_team.h"

#include <unistd.h>

namespace fastpolar {

ThreadTeam::ThreadTeam(int helpers) : d_process(getpid())
{
    try {
        for (int member = 1; member <= helpers; ++member) {
            d_threads.emplace_back(&ThreadTeam::help, this, member);
        }
    } catch (...) {
        stop();
        throw;
    }
}

ThreadTeam::~ThreadTeam() { stop(); }

bool ThreadTeam::in_own_process() const { return getpid() == d_process; }

void ThreadTeam::stop()
{
    {
        const std::lock_guard lock(d_mutex);
        d_stopping = true;
    }
    d_posted.notify_all();
    for (std::thread& thread : d_threads) {
        thread.join();
    }
}

void ThreadTeam::run(Job& job)
{
    std::unique_lock lock(d_mutex);
    const bool helped = !d_taken;
    if (helped) {
        d_taken = true;
        d_job = &job;
        ++d_jobs_posted;
    }
    lock.unlock();
    if (helped) {
        d_posted.notify_all();
    }
    job.work(0);
    if (helped) {
        lock.lock();
        d_job = nullptr;
        d_finished.wait(lock, [this] { return d_helping == 0; });
        d_taken = false;
    }
}

void ThreadTeam::help(int member)
{
    std::unique_lock lock(d_mutex);
    for (unsigned jobs_seen = 0;;) {
        d_posted.wait(lock, [&] { return d_stopping || (d_job && d_jobs_posted != jobs_seen); });
        if (d_stopping) {
            return;
        }
        jobs_seen = d_jobs_posted;
        Job* const job = d_job;
        ++d_helping;
        lock.unlock();
        job->work(member);
        lock.lock();
        if (--d_helping == 0) {
            d_finished.notify_one();
        }
    }
}

} // namespace fastpolar
