// Uploads an access log and shows its report.
import {bar, byId, element, row, whole} from './page.js';
import {call, callWithRetries, RETRY_MILLIS} from './server.js';

const STATUS_COLORS = {2: '#059669', 3: '#2563eb', 4: '#d97706', 5: '#dc2626'};
const PATH_START = 36;
const PATH_END = 16;
let uploads = 0;

/** A long path shows its two ends, and opens to its whole. */
function shortened(path) {
  const characters = [...path];
  if (characters.length <= 2 * PATH_START) return path;
  const ends = `${characters.slice(0, PATH_START).join('')}…${characters.slice(-PATH_END).join('')}`;
  return element('details', element('summary', ends), element('div', path));
}

function showCounts(id, counts, colorOf) {
  const most = Math.max(...counts.map(([, count]) => count));
  byId(id).tBodies[0].replaceChildren(
    ...counts.map(([name, count]) => row(name, bar(count / most, colorOf(name)), whole(count))));
}

function showTotal(id, count, unit) {
  byId(id).textContent = whole(count);
  byId(`${id}-unit`).textContent = count === 1 ? unit : `${unit}s`;
}

function show(report) {
  showTotal('requests', report.requests, 'request');
  showTotal('malformed', report.malformedLines, 'line');
  byId('examples').replaceChildren(...report.malformedExamples.map(line => element('li', line)));
  showCounts('statuses', Object.entries(report.byStatus), status => STATUS_COLORS[status[0]] ?? '#64748b');
  showCounts('paths', report.topPaths.map(top => [shortened(top.path), top.requests]), () => '#93b4f8');
  byId('log-error').textContent = report.warnings.join(' ');
  byId('report').hidden = report.requests === 0; // The warning then says why.
}

function showError(message) {
  byId('report').hidden = true;
  byId('log-status').textContent = '';
  byId('log-error').textContent = message;
}

async function upload(file) {
  const {maxBytes} = await callWithRetries('logs/limits');
  if (file.size > maxBytes) {
    throw new Error(`It has ${whole(file.size)} bytes; the limit is ${whole(maxBytes)}.`);
  }
  // To fetch, a file that cannot be read looks like a server that is down.
  await file.slice(0, 1).arrayBuffer().catch(() => {
    throw new Error('It is a folder, or a file that the browser cannot read.');
  });
  // The browser's own Content-Type would be a guess from the file's name.
  return callWithRetries('logs', {method: 'POST', headers: {'Content-Type': 'application/octet-stream'}, body: file});
}

/** Takes a file or the promise of one. Only the latest upload shows its outcome. */
async function analyze(name, source) {
  const number = ++uploads;
  showError('');
  byId('log-status').textContent = `Reading ${name}…`;
  try {
    const file = await source;
    const report = await upload(file);
    if (number === uploads) {
      byId('log-status').textContent = `${name}, ${whole(file.size)} bytes`;
      show(report);
    }
  } catch (error) {
    if (number === uploads) showError(`${name}: ${error.message}`);
  }
}

// The whole page takes a drop: a near miss would otherwise make the browser leave it and open the file.
document.addEventListener('dragover', event => {
  event.preventDefault();
  byId('drop').classList.add('over');
});
document.addEventListener('dragleave', () => byId('drop').classList.remove('over'));
document.addEventListener('drop', event => {
  event.preventDefault();
  byId('drop').classList.remove('over');
  const {files} = event.dataTransfer;
  if (files.length === 1) analyze(files[0].name, files[0]);
  else showError('Drop one file at a time.');
});

byId('choose').addEventListener('click', () => byId('file').click());
byId('file').addEventListener('change', ({target}) => {
  if (target.files.length > 0) analyze(target.files[0].name, target.files[0]);
  target.value = ''; // Lets the same file be chosen again.
});
byId('use-sample').addEventListener('click', () => analyze('access.log', callWithRetries('access.log', {as: 'blob'})));

const showLimits = () => call('logs/limits').then(({maxBytes, maxLineLength}) => {
  const size = (maxBytes / 2 ** 20).toLocaleString('en');
  byId('log-limits').textContent =
    `Common or combined format, plain or gzip; up to ${size} MiB, and ${whole(maxLineLength)} characters a line`;
}, () => setTimeout(showLimits, RETRY_MILLIS));
showLimits();
