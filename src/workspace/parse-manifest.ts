import { z } from 'zod';
import { IntegrateError } from '../system/errors.js';
import { refuseNewer } from '../system/format-version.js';
import { isJsonObject, lineOf, parseJson, valueAt } from '../system/json.js';
import { shorten } from '../system/text.js';
import { ENTRY_FORMAT, MANIFEST_FILE } from './manifest.js';
import { manifestSchema, type Manifest } from './manifest-schema.js';

const UNION_HINTS: Record<string, string> = {
  angularMajorVersion: 'a number such as 21',
  integrations: 'a library such as "name", or an object such as { "name": "name" }',
};

/** People write "SCSS", "Npm " and "true"; they mean scss, npm and true. Null means not set. */
function normalise(value: unknown): unknown {
  if (!isJsonObject(value)) return value;
  const normalised = { ...value };
  for (const [key, field] of Object.entries(manifestSchema.shape)) {
    const given = value[key];
    if (given === null) delete normalised[key];
    if (typeof given !== 'string') continue;
    const word = given.trim().toLowerCase();
    const type = field.unwrap();
    if (type instanceof z.ZodEnum || type instanceof z.ZodUnion) normalised[key] = word;
    if (type instanceof z.ZodBoolean && /^(true|false)$/.test(word)) {
      normalised[key] = word === 'true';
    }
  }
  return normalised;
}

function expectation(issue: z.core.$ZodIssue): string {
  if (issue.code === 'invalid_value') return `one of ${issue.values.join(', ')}`;
  if (issue.code === 'invalid_type') return `a JSON ${issue.expected.replace('record', 'object')}`;
  return UNION_HINTS[String(issue.path[0])] ?? issue.message;
}

export function parseManifest(text: string): Manifest {
  const value = parseJson(text, MANIFEST_FILE);
  for (const entry of [value, valueAt(value, ['integrations'])].flat()) {
    refuseNewer(
      entry === value ? MANIFEST_FILE : `An entry of ${MANIFEST_FILE}`,
      valueAt(entry, ['formatVersion']),
      ENTRY_FORMAT,
    );
  }
  const parsed = manifestSchema.safeParse(normalise(value));
  if (parsed.success) return parsed.data;

  const problems = parsed.error.issues.map((issue) => {
    const path = issue.path.filter((key) => typeof key !== 'symbol');
    const given = shorten(JSON.stringify(valueAt(value, path)) ?? 'missing', 60);
    const location = `${MANIFEST_FILE}, line ${lineOf(text, path)}`;
    return `${location}: ${path.join('.') || 'the content'} is ${given}, but must be ${expectation(issue)}.`;
  });
  throw new IntegrateError(
    'invalid-manifest',
    problems.join('\n'),
    'Fix it, or delete the file to have it detected again.',
  );
}
