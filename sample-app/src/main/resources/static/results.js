// What a run has measured so far: the legend, the charts and the table.
import {colorOf, draw} from './charts.js';
import {bar, byId, colored, element, row, whole} from './page.js';

const millis = value => value === null ? '–' : `${value.toLocaleString('en', {maximumSignificantDigits: 2})} ms`;
const name = ({executor}, i) => element('span', colored('span', 'swatch', colorOf(i)), executor);

function showTable(turns) {
  const table = byId('results');
  const fastest = Math.max(...turns.map(turn => turn.result?.tasksPerSecond ?? 0));
  const boot = turns[0].result?.tasksPerSecond;
  const cells = (result, i) => [
    bar(result.tasksPerSecond / fastest, colorOf(i)),
    whole(result.tasksPerSecond),
    boot ? `${(result.tasksPerSecond / boot).toFixed(1)}×` : '–',
    whole(result.medianWorkers),
    millis(result.medianWaitMillis),
    millis(result.p99WaitMillis),
    whole(result.peakBacklog),
    `${whole(result.completed)} / ${whole(result.submitted)}`,
  ];
  table.tBodies[0].replaceChildren(
    ...turns.map((turn, i) => row(name(turn, i), ...(turn.result ? cells(turn.result, i) : Array(8).fill('')))));

  // A narrow screen has no room for columns, and shows each number beside its heading.
  const headings = [...table.tHead.rows[0].cells].slice(1).map(cell =>
    [...cell.childNodes].filter(node => !node.hidden).map(node => node.textContent).join(''));
  for (const line of table.tBodies[0].rows) {
    [...line.cells].slice(2).forEach((cell, i) => cell.dataset.heading = headings[i]);
  }
}

export function showResults(run) {
  byId('limit').textContent = run.load.service ? `; dashed: ${run.load.service.connections} connections` : '';
  for (const label of document.querySelectorAll('.timed')) label.hidden = !run.load.flood;
  byId('legend').replaceChildren(...run.turns.map((turn, i) => element('li', name(turn, i))));
  draw(run);
  showTable(run.turns);
}
