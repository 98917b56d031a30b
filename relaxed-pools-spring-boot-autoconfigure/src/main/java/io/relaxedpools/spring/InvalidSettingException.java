package io.relaxedpools.spring;

/** A setting that stops start-up: what is wrong, and what to do about it. */
final class InvalidSettingException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    final String problem;
    final String fix;

    InvalidSettingException(String problem, String fix) {
        super(problem + " " + fix);
        this.problem = problem;
        this.fix = fix;
    }
}
