// The form that describes a load. It is kept in the history entry, so that Back and a reload bring all of it back:
// what a browser restores by itself fires no event, and would leave the wrong fields showing.
import {byId, whole} from './page.js';

const form = byId('load');
const fields = form.elements;
const callsService = () => fields.kind.value !== 'compute';
const numbers = (...names) => Object.fromEntries(names.map(name => [name, fields[name].valueAsNumber]));

// With a service, long enough to see workers: auto settle.
const defaultSeconds = () => callsService() ? 6 : 3;

// values: the text of each field. ownSeconds: the duration is not the default. runId: the latest run that was seen.
const kept = {values: {}, ownSeconds: false, runId: null, ...history.state?.form};

function update() {
  byId('service').hidden = !callsService();
  if (!kept.ownSeconds) fields.seconds.value = defaultSeconds();
  kept.values = Object.fromEntries(new FormData(form));
  history.replaceState({...history.state, form: kept}, '');
}

function fill(values) {
  for (const [name, value] of Object.entries(values)) fields[name].value = value;
}

/** Marks the first field in use that is wrong, and returns what is wrong with it, or '' if none is. */
export function checkLoad() {
  const wrong = [...form.querySelectorAll('input')].find(input => !input.closest('[hidden]') && !input.validity.valid);
  if (!wrong) return '';
  wrong.ariaInvalid = 'true';
  wrong.focus();
  const label = wrong.labels[0].firstChild.textContent.trim();
  return `${label} must be a whole number from ${whole(wrong.min)} to ${whole(wrong.max)}.`;
}

export const readLoad = () => ({
  ...numbers('taskMicros', 'submitters', 'seconds'),
  service: callsService() ? numbers('callMillis', 'connections') : null,
  flood: fields.kind.value === 'flood',
});

/** Notes that the form has started this run, so that what is typed from now on stays. */
export function startedHere({id}) {
  kept.runId = id;
  update();
}

/** Shows the load of a run that was started elsewhere, once. */
export function showLoadOf({id, load: {service, flood, ...rest}}) {
  if (id === kept.runId) return;
  fill({kind: flood ? 'flood' : service === null ? 'compute' : 'service', ...rest, ...service});
  kept.ownSeconds = rest.seconds !== defaultSeconds();
  kept.runId = id;
  update();
}

for (const type of ['input', 'change']) {
  form.addEventListener(type, ({target}) => {
    target.ariaInvalid = null;
    kept.ownSeconds ||= target === fields.seconds;
    update();
  });
}
fill(kept.values);
update();
