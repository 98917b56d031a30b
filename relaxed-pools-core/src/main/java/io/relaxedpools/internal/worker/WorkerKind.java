package io.relaxedpools.internal.worker;

/** How workers get their threads: {@link PlatformWorkers} or {@link VirtualWorkers}. The pool says whether they may start. */
public interface WorkerKind {
    /** Returns the entry for a task or a job. It runs on the submitter's thread. */
    Runnable prepare(Runnable entry);

    /** Returns whether a worker exits as soon as it has no task. Up to the limit, such workers stand ready all the same. */
    boolean retiresWhenIdle();

    /** Starts the workers that the ready tasks need. Returns false if they could use more than start on demand. */
    boolean startForBacklog(WorkerPool pool);

    Worker newWorker(int number, WorkerPool pool);

    void launch(Worker worker, Supervision supervision);
}
