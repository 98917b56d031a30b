// The form that describes a load. The server checks the limits.
import {byId} from './page.js';

const fields = byId('load').elements;
const callsService = () => fields.kind.value !== 'compute';

// An empty field is NaN, which JSON sends as null.
const numbers = (...names) => Object.fromEntries(names.map(name => [name, fields[name].valueAsNumber]));

function showKind() {
  byId('service').hidden = !callsService();
  // Long enough to see workers: auto settle. A duration that the user has typed stays.
  fields.seconds.defaultValue = callsService() ? 6 : 3;
}

export const readLoad = () => ({
  ...numbers('taskMicros', 'submitters', 'seconds'),
  service: callsService() ? numbers('callMillis', 'connections') : null,
  flood: fields.kind.value === 'flood',
});

export function showLoad({service, flood, ...rest}) {
  fields.kind.value = flood ? 'flood' : service === null ? 'compute' : 'service';
  showKind();
  Object.entries({...rest, ...service}).forEach(([name, value]) => fields[name].value = value);
}

fields.kind.addEventListener('change', showKind);
showKind();
