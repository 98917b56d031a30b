// Starts, follows and cancels a load run. The run lives on the server, and whenever the page may be out of date, it asks.
import {checkLoad, readLoad, showLoadOf, startedHere} from './load-form.js';
import {byId} from './page.js';
import {showResults} from './results.js';
import {call, isRefusal, RETRY_MILLIS} from './server.js';

const POLL_MILLIS = 250;

let run = null;
let starting = false;
let deleting = false;
let idToCancel;
let nextPoll;
let polls = 0;

const isRunning = () => run?.state === 'RUNNING';
const isCancelling = () => isRunning() && (run.cancelling || run.id === idToCancel);

// A screen reader repeats a text that is set again.
function say(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function describe() {
  if (starting) return 'Starting';
  if (run === null) return 'Ready';
  if (isCancelling()) return 'Cancelling: the submitted tasks still run';
  const {state, turns, error} = run;
  const current = turns.findIndex(turn => turn.result === null);
  return {
    RUNNING: current < 0 ? 'Finishing' : `Running ${turns[current].executor} (${current + 1} of ${turns.length})`,
    FINISHED: 'Finished',
    CANCELLED: 'Cancelled',
    FAILED: `Failed: ${error ?? 'see the log of the application'}`,
  }[state];
}

function showControls() {
  byId('start').disabled = starting || isRunning();
  byId('cancel').disabled = !isRunning() || isCancelling();
  say('run-status', describe());
}

function show(latest) {
  if (latest?.id !== run?.id) say('run-error', '');
  if (latest === null && isRunning()) say('run-note', 'The application was restarted, which ended the run.');
  run = latest;
  byId('run').hidden = run === null;
  byId('progress').value = run?.progress ?? 0;
  showControls();
  if (run !== null) {
    showLoadOf(run);
    showResults(run);
  }
}

// A request to cancel that is lost is sent again after the next poll.
async function cancelIfWanted() {
  if (deleting || !isCancelling() || run.cancelling) return;
  deleting = true;
  await call('run', {method: 'DELETE'}).catch(() => {});
  deleting = false;
}

/** Shows the server's run, and goes on asking while that runs or no answer comes. Only the latest poll counts. */
async function poll() {
  clearTimeout(nextPoll);
  if (starting) return;
  const number = ++polls;
  const {latest, error} = await call('run').then(latest => ({latest}), error => ({error}));
  if (number !== polls) return;
  say('connection', error ? `${error.message} Trying again…` : '');
  if (error) {
    nextPoll = setTimeout(poll, RETRY_MILLIS);
    return;
  }
  if (latest?.state === 'RUNNING') nextPoll = setTimeout(poll, POLL_MILLIS);
  show(latest);
  cancelIfWanted();
}

async function start() {
  const mistake = checkLoad();
  say('run-note', '');
  say('run-error', mistake);
  if (mistake) return;
  starting = true;
  polls++;
  showControls();
  try {
    const body = JSON.stringify(readLoad());
    run = await call('run', {method: 'POST', headers: {'Content-Type': 'application/json'}, body});
    startedHere(run);
  } catch (error) {
    if (error.status === 409) say('run-note', 'Another run was in progress, so this page follows that one.');
    // If only the answer was lost, the poll finds the run and takes this back.
    else say('run-error', isRefusal(error) ? error.message : `${error.message} Press Start to try again.`);
  }
  starting = false;
  showControls();
  poll();
}

byId('load').addEventListener('submit', event => {
  event.preventDefault();
  start();
});
byId('cancel').addEventListener('click', () => {
  idToCancel = run.id;
  showControls();
  cancelIfWanted();
});
// This also fires when Back brings the page out of the browser's cache.
document.addEventListener('visibilitychange', () => document.hidden || poll());
poll();
