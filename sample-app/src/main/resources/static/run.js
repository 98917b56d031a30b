// Starts a load run and follows it. The run lives on the server, so a reloaded page picks it up again.
import {colorOf, draw} from './charts.js';
import {readLoad, showLoad} from './load-form.js';
import {bar, byId, call, colored, element, row, whole} from './page.js';

const POLL_MILLIS = 250;
let nextPoll;

const millis = value => value === null ? '–' : `${value.toLocaleString('en', {maximumSignificantDigits: 2})} ms`;

function showResults(turns) {
  const fastest = Math.max(...turns.map(turn => turn.result?.tasksPerSecond ?? 0));
  const boot = turns[0].result?.tasksPerSecond;
  byId('results').tBodies[0].replaceChildren(...turns.map(({executor, result}, i) => row(
    element('span', colored('span', 'swatch', colorOf(i)), executor),
    ...(result === null ? Array(8).fill('') : [
      bar(result.tasksPerSecond / fastest, colorOf(i)),
      whole(result.tasksPerSecond),
      boot ? `${(result.tasksPerSecond / boot).toFixed(1)}×` : '–',
      whole(result.medianWorkers),
      millis(result.medianWaitMillis),
      millis(result.p99WaitMillis),
      whole(result.peakBacklog),
      `${whole(result.completed)} / ${whole(result.submitted)}`,
    ]))));
}

function describe({state, turns, error}) {
  const current = turns.findIndex(turn => turn.result === null);
  return {
    RUNNING: current < 0 ? 'Finishing' : `Running ${turns[current].executor} (${current + 1} of ${turns.length})`,
    FINISHED: 'Finished',
    CANCELLED: 'Cancelled',
    FAILED: `Failed: ${error ?? 'see the log of the application'}`,
  }[state];
}

function setRunning(running) {
  byId('start').disabled = running;
  byId('cancel').disabled = !running;
  clearTimeout(nextPoll);
  if (running) nextPoll = setTimeout(poll, POLL_MILLIS);
}

function show(run) {
  byId('run').hidden = false;
  byId('progress').value = run.progress;
  byId('run-status').textContent = describe(run);
  byId('limit').textContent = run.load.service ? `; dashed: ${run.load.service.connections} connections` : '';
  for (const label of document.querySelectorAll('.timed')) label.hidden = !run.load.flood;
  draw(run);
  showResults(run.turns);
  setRunning(run.state === 'RUNNING');
}

function showError(error) {
  byId('run-error').textContent = error.message;
}

const poll = () => call('run').then(run => run === null ? setRunning(false) : show(run), error => {
  setRunning(false);
  showError(error);
});

byId('load').addEventListener('submit', event => {
  event.preventDefault();
  byId('run-error').textContent = '';
  call('run', {method: 'POST', headers: {'Content-Type': 'application/json'}, body: JSON.stringify(readLoad())})
    .then(show, showError);
});
byId('cancel').addEventListener('click', () => call('run', {method: 'DELETE'}).catch(showError));

call('run').then(run => {
  if (run === null) return;
  showLoad(run.load);
  show(run);
}, showError);
