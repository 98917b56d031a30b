// Requests to the application.

export const RETRY_MILLIS = 1000;
const GET_TIMEOUT_MILLIS = 10_000;
const TRIES = 3;

function unreachable() {
  throw new Error('The request did not get through. Is the application still running?');
}

/**
 * Returns the answer, read as 'json' or as a 'blob', or null if there is none. Throws an error that carries the
 * server's reason and, if there was an answer, its status.
 */
export async function call(path, {as = 'json', ...options} = {}) {
  // An upload or a cancellation takes as long as it takes.
  const signal = options.method ? null : AbortSignal.timeout(GET_TIMEOUT_MILLIS);
  const response = await fetch(path, {signal, ...options}).catch(unreachable);
  if (!response.ok) {
    const problem = await response.json().catch(() => ({}));
    const reason = problem.detail ?? `The application answered with status ${response.status}.`;
    throw Object.assign(new Error(reason), {status: response.status});
  }
  return response.status === 204 ? null : response[as]().catch(unreachable);
}

export const isRefusal = error => error.status < 500;

/** Like call, for a request that does no harm twice: it is tried a few times, unless the server refuses it. */
export async function callWithRetries(path, options) {
  for (let tries = 1; ; tries++) {
    try {
      return await call(path, options);
    } catch (error) {
      if (isRefusal(error) || tries === TRIES) throw error;
      await new Promise(resolve => setTimeout(resolve, RETRY_MILLIS));
    }
  }
}
