import { quoted } from '../recipes/client-settings.js';
import type { ModuleApi, Parameter } from './api.js';
import type { Study } from './study.js';

const PLACEHOLDERS = [
  /your[\s_-]|<[^>]+>|x{4}|\.{3}|changeme|example\.(com|org)|(^|\/\/)localhost\b|^\/api\//i,
  // Words for what belongs there, as in "client-id".
  /^[a-z]+([_-][a-z]+)*[_-](key|id|token|url|uri|domain|code)$/i,
];
const FOR_SERVER = /secret|password|private_?key/i;

export function isPlaceholder(text: string): boolean {
  return PLACEHOLDERS.some((pattern) => pattern.test(text));
}

function placeholderFor(name: string): string {
  return `YOUR_${name.replace(/\B[A-Z]/g, '_$&').toUpperCase()}`;
}

/** A value that a type alone settles: a lazy import of the peer that it names, or a placeholder for text. */
export function valueFor(
  { name, type }: Parameter,
  api: ModuleApi,
  study: Study,
  strings: string[],
  depth: number = 0,
): string | undefined {
  const spelt = [1, 2].reduce(
    (text) => text.replace(/[\w$]+/g, (word) => api.aliases.get(word) ?? word),
    type,
  );
  const loaded = /Promise<typeof (?:import\(['"]([^'"]+)|([\w$]+))/.exec(spelt);
  const peer =
    loaded &&
    [...study.allowed].find(
      (other) =>
        other === loaded[1] || other.replace(/\W+/g, '_') === loaded[2]?.replace(/^_+/, ''),
    );
  if (peer && peer !== study.name) return `() => import(${quoted(peer)})`;
  if (spelt === 'string' && !FOR_SERVER.test(name)) {
    strings.push(placeholderFor(name));
    return quoted(placeholderFor(name));
  }
  if (/\[\]$/.test(spelt) || /^Partial</.test(spelt)) return spelt.endsWith(']') ? '[]' : '{}';
  const members =
    depth < 2 ? api.interfaces.get(type)?.filter(({ isRequired }) => isRequired) : undefined;
  const values = members?.map((member) => valueFor(member, api, study, strings, depth + 1));
  if (!members || !values || values.includes(undefined)) return undefined;
  return members.length === 0
    ? '{}'
    : `{ ${members.map((member, at) => `${member.name}: ${values[at]}`).join(', ')} }`;
}
