package io.relaxedpools.spring.internal.settings;

/** A setting that stops start-up: what is wrong, and what to do about it. */
public final class InvalidSettingException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    final String problem;
    final String fix;

    public InvalidSettingException(String problem, String fix) {
        super(problem + " " + fix);
        this.problem = problem;
        this.fix = fix;
    }
}
