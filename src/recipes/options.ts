import { IntegrateError } from '../system/errors.js';
import type { OptionDefinition } from './definition.js';

/** `skip-install`, `skipInstall` and `SkipInstall` are one option. */
export function normalizeOptionName(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}

function parseLiteral(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

const BOOLEANS: Record<string, boolean> = {
  true: true,
  yes: true,
  y: true,
  false: false,
  no: false,
  n: false,
};

/** Converts a value to the option's type. Returns undefined if that is not possible. */
export function convertOption(
  given: unknown,
  { type, choices, labels }: OptionDefinition,
): unknown {
  const text = typeof given === 'string' ? given : JSON.stringify(given);
  const chosen = (word: unknown): unknown =>
    choices
      ? choices.find((choice, at) =>
          [choice, labels?.[at]].some(
            (name) => name?.toLowerCase() === String(word).trim().toLowerCase(),
          ),
        )
      : word;
  if (type === 'string') return chosen(text);
  if (type === 'boolean') return new Map(Object.entries(BOOLEANS)).get(text.trim().toLowerCase());
  const value = parseLiteral(text);
  if (type === 'array') {
    const items = (Array.isArray(value) ? value : text.split(',')).map(chosen);
    return items.includes(undefined) ? undefined : items;
  }
  if (type === 'integer') return Number.isInteger(value) ? value : undefined;
  return typeof value === type ? value : undefined;
}

/** Validates and converts the user's options. Without `known`, values are parsed as JSON literals. */
export function resolveOptions(
  library: string,
  given: Record<string, unknown>,
  known: Record<string, OptionDefinition> | undefined,
): Record<string, unknown> {
  const resolved = Object.entries(given).map(([key, value]): [string, unknown] => {
    if (!known) return [key, typeof value === 'string' ? parseLiteral(value) : value];
    const match = Object.entries(known).find(([name, { alias = name }]) =>
      [name, alias].map(normalizeOptionName).includes(normalizeOptionName(key)),
    );
    if (!match) {
      const names = Object.keys(known).join(', ');
      throw new IntegrateError(
        'invalid-option',
        `${library} has no option "${key}".`,
        names ? `Its options are: ${names}.` : 'It has no options; leave that --set out.',
      );
    }
    const [name, option] = match;
    const result = convertOption(value, option);
    if (result !== undefined) return [name, result];
    const allowed = option.choices ?? (option.type === 'boolean' ? ['true', 'false'] : undefined);
    throw new IntegrateError(
      'invalid-option',
      `${JSON.stringify(value)} is not a value for ${library}.${name}.`,
      allowed ? `Use one of: ${allowed.join(', ')}.` : `Give a JSON ${option.type}.`,
    );
  });
  return Object.fromEntries(resolved);
}
