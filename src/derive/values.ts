import { quoted } from '../recipes/client-settings.js';
import type { ModuleApi, Parameter } from './api.js';
import type { ExampleValue } from './expression.js';
import type { DerivationInput } from './input.js';

const PLACEHOLDERS = [
  /your[\s_-]|<[^>]+>|x{4}|\.{3}|changeme|example\.(com|org)|(^|\/\/)localhost\b|^\/api\//i,
  // Words for what belongs there, as in "client-id".
  /^[a-z]+([_-][a-z]+)*[_-](key|id|token|url|uri|domain|code)$/i,
  /(^|[\s_-])(insert|replace|paste|todo)[_-]|[_-]here$|^(todo|tbd|placeholder)$|\*{3}/i,
  /^(\$?\{+[\w .-]+\}+|\[[A-Z][A-Z_ -]+\]|__\w+__|%\w+%)$/,
];
// Such a value works, but for the docs' author: the app would send its data to their service or account.
const SOMEBODY_ELSES = [
  /^([a-z][a-z\d+.-]*:)?\/\/(?!www\.w3\.org\/)/i,
  /^([\w.+-]+@)?([a-z\d-]+\.)+(com|net|org|io|dev|app|co|cloud|test|example)(:\d+)?(\/|$)/i,
  /^(UA|G|GTM|AW)-[A-Z\d-]{5,}$|^[\dA-Fa-f]{8}(-[\dA-Fa-f]{4}){3}-[\dA-Fa-f]{12}$/,
  /^(?=\D*\d\D*\d)(?=.*[a-z])[\w.]{20,}$/i,
];
const NAMES_ACCOUNT = /(key|token|dsn|tenant|realm|account|bucket|email|user(name)?)$/i;
const NAMES_ID = /([a-z]I[dD]|_(id|ID))$/;
const NAMES_URL = /(url|uri|endpoint|host|domain|origin|authority|issuer)$/i;
// These choose something inside the app, and any value will do.
const NAMES_LOCAL =
  /^key$|storage|cache|cookie|state|feature|store|sort|hot|short|locale|lang|theme|element|container|label|value|display|primary|unique/i;
const FOR_SERVER = /secret|password|private_?key/i;

/** Whether the user has to put a value of their own in its place. */
export function isPlaceholder({ text, name = '' }: ExampleValue): boolean {
  if ([...PLACEHOLDERS, ...SOMEBODY_ELSES].some((pattern) => pattern.test(text.slice(0, 200))))
    return true;
  if (NAMES_URL.test(name)) return text === '' || /^[A-Z_]+$/.test(text);
  return (NAMES_ACCOUNT.test(name) || NAMES_ID.test(name)) && !NAMES_LOCAL.test(name);
}

function placeholderFor(name: string): string {
  return `YOUR_${name.replace(/\B[A-Z]/g, '_$&').toUpperCase()}`;
}

/** A value that a type alone settles: a lazy import of the peer that it names, or a placeholder for text. */
export function valueFor(
  { name, type }: Parameter,
  api: ModuleApi,
  input: DerivationInput,
  strings: ExampleValue[],
  depth: number = 0,
): string | undefined {
  const spelt = [1, 2].reduce(
    (text) => text.replace(/[\w$]+/g, (word) => api.aliases.get(word) ?? word),
    type,
  );
  const loaded = /Promise<typeof (?:import\(['"]([^'"]+)|([\w$]+))/.exec(spelt);
  const peer =
    loaded &&
    [...input.allowed].find(
      (other) =>
        other === loaded[1] || other.replace(/\W+/g, '_') === loaded[2]?.replace(/^_+/, ''),
    );
  if (peer && peer !== input.name) return `() => import(${quoted(peer)})`;
  if (spelt === 'string' && !FOR_SERVER.test(name)) {
    strings.push({ text: placeholderFor(name), name });
    return quoted(placeholderFor(name));
  }
  if (/\[\]$/.test(spelt) || /^Partial</.test(spelt)) return spelt.endsWith(']') ? '[]' : '{}';
  const members =
    depth < 2 ? api.interfaces.get(type)?.filter(({ isRequired }) => isRequired) : undefined;
  const values = members?.map((member) => valueFor(member, api, input, strings, depth + 1));
  if (!members || !values || values.includes(undefined)) return undefined;
  return members.length === 0
    ? '{}'
    : `{ ${members.map((member, at) => `${member.name}: ${values[at]}`).join(', ')} }`;
}
