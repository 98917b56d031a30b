// What both halves of the page use. Text reaches the document only as text nodes, never as markup.

export const byId = id => document.getElementById(id);

export const whole = value => Math.round(value).toLocaleString('en');

export function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

export function colored(tag, className, color) {
  const node = element(tag);
  node.className = className;
  node.style.background = color;
  return node;
}

export function bar(share, color) {
  const node = colored('div', 'bar', color);
  node.style.width = `${100 * share}%`;
  return node;
}

export const row = (heading, ...cells) =>
  element('tr', element('th', heading), ...cells.map(cell => element('td', cell)));
