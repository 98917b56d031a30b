// Uploads an access log and shows its report.
import {bar, byId, call, element, row, whole} from './page.js';

const STATUS_COLORS = {2: '#059669', 3: '#2563eb', 4: '#d97706', 5: '#dc2626'};
const limits = call('logs/limits');
let latestFile;

function showCounts(id, counts, colorOf) {
  const most = Math.max(...counts.map(([, count]) => count));
  byId(id).tBodies[0].replaceChildren(
    ...counts.map(([name, count]) => row(name, bar(count / most, colorOf(name)), whole(count))));
}

function show(report) {
  byId('requests').textContent = whole(report.requests);
  byId('malformed').textContent = whole(report.malformedLines);
  byId('examples').replaceChildren(...report.malformedExamples.map(line => element('li', line)));
  showCounts('statuses', Object.entries(report.byStatus), status => STATUS_COLORS[status[0]] ?? '#64748b');
  showCounts('paths', report.topPaths.map(top => [top.path, top.requests]), () => '#93b4f8');
  byId('log-error').textContent = report.warnings.join(' ');
  byId('report').hidden = false;
}

function showError(message) {
  byId('report').hidden = true;
  byId('log-status').textContent = '';
  byId('log-error').textContent = message;
}

async function analyze(file) {
  latestFile = file;
  showError('');
  byId('log-status').textContent = `Reading ${file.name}…`;
  try {
    const {maxBytes} = await limits;
    if (file.size > maxBytes) {
      throw new Error(`It has ${whole(file.size)} bytes; the limit is ${whole(maxBytes)}.`);
    }
    const report = await call('logs', {method: 'POST', body: file});
    if (file === latestFile) {
      byId('log-status').textContent = `${file.name}, ${whole(file.size)} bytes`;
      show(report);
    }
  } catch (error) {
    if (file === latestFile) showError(`${file.name}: ${error.message}`);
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
  if (files.length === 1) analyze(files[0]);
  else showError('Drop one file at a time.');
});

byId('choose').addEventListener('click', () => byId('file').click());
byId('file').addEventListener('change', ({target}) => {
  if (target.files.length > 0) analyze(target.files[0]);
  target.value = ''; // Lets the same file be chosen again.
});
byId('use-sample').addEventListener('click', () => fetch('access.log')
  .then(response => response.blob())
  .then(log => analyze(new File([log], 'access.log')), error => showError(error.message)));

limits.then(({maxBytes, maxLineLength}) => {
  const size = (maxBytes / 2 ** 20).toLocaleString('en');
  byId('log-limits').textContent =
    `Common or combined format, plain or gzip; up to ${size} MiB, and ${whole(maxLineLength)} characters a line`;
}, error => showError(error.message));
