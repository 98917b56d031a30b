// The live charts. Each has a line for every executor, over the seconds of that executor's turn.
import {byId} from './page.js';

const COLORS = ['#64748b', '#2563eb', '#d97706', '#059669', '#c026d3', '#06b6d4', '#dc2626'];
const HEIGHT = 220;
const compact = new Intl.NumberFormat('en', {notation: 'compact', maximumSignificantDigits: 3});
const AXIS = {stroke: '#5d6879', grid: {stroke: '#eef1f5', width: 1}, ticks: {show: false}};
const FROM_ZERO = {range: (plot, min, max) => [0, 1.08 * (max || 1)]};
const LIMIT_LINE = {stroke: '#1c2433', width: 1, dash: [6, 4], points: {show: false}};

const CHARTS = [
  {id: 'throughput', field: 'tasksPerSecond', scale: FROM_ZERO},
  {id: 'wait', field: 'medianWaitMillis', scale: {distr: 3}},
  {id: 'backlog', field: 'backlog', scale: FROM_ZERO},
  {id: 'workers', field: 'workers', scale: FROM_ZERO, limit: load => load.service?.connections},
];

export const colorOf = turn => COLORS[turn % COLORS.length];

let seconds;

function create(chart, turns) {
  const box = byId(chart.id);
  return new uPlot({
    width: box.clientWidth,
    height: HEIGHT,
    legend: {show: false},
    cursor: {show: false},
    scales: {x: {time: false, range: () => [0, seconds]}, y: chart.scale},
    axes: [
      {...AXIS, size: 30, values: (_, ticks) => ticks.map(tick => `${tick} s`)},
      {...AXIS, size: 48, values: (_, ticks) => ticks.map(tick => tick === null ? '' : compact.format(tick))},
    ],
    series: [
      {},
      ...turns.map((_, i) => ({stroke: colorOf(i), width: 2, spanGaps: true, points: {show: false}})),
      LIMIT_LINE,
    ],
  }, [], box);
}

for (const chart of CHARTS) {
  const box = byId(chart.id);
  new ResizeObserver(() => chart.plot?.setSize({width: box.clientWidth, height: HEIGHT})).observe(box);
}

export function draw({load, turns}) {
  seconds = load.seconds;
  // The first turn has always come the furthest.
  const times = turns[0].samples.map(sample => sample.second);
  for (const chart of CHARTS) {
    if (chart.turns !== turns.length) {
      chart.plot?.destroy();
      chart.plot = create(chart, turns);
      chart.turns = turns.length;
    }
    const lines = turns.map(turn => times.map((_, i) => turn.samples[i]?.[chart.field] ?? null));
    lines.push(times.map(() => chart.limit?.(load) ?? null));
    // A logarithmic axis has no place for zero.
    chart.plot.setData([times, ...(chart.scale.distr ? lines.map(line => line.map(value => value || null)) : lines)]);
  }
}
