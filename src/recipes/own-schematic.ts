import { posix } from 'node:path';
import type { PackageContents } from '../registry/contents.js';
import type { Registry } from '../registry/registry.js';
import { namesServerSecret } from '../secrets/secrets.js';
import { parseJson } from '../system/json.js';
import type { OptionDefinition } from './definition.js';

interface Collection {
  extends?: string | string[];
  schematics?: Record<string, { schema?: string; aliases?: string[] }>;
}

interface SchemaProperty {
  type?: string | string[];
  enum?: unknown[];
  default?: unknown;
  description?: string;
  $default?: { $source?: string };
  format?: string;
  pattern?: string;
  'x-prompt'?:
    | string
    | { message?: string; type?: string; items?: (string | { value: unknown; label?: string })[] };
}

interface Schema {
  required?: string[];
  properties?: Record<string, SchemaProperty>;
}

export interface OwnSchematic {
  /** `undefined` where the package has no schema for it: then any option may be set. */
  options: Record<string, OptionDefinition> | undefined;
}

function shippedJson<T>({ texts }: PackageContents, path: string): T | undefined {
  const text = texts.get(posix.normalize(path));
  return text === undefined ? undefined : (parseJson(text, path) as T);
}

function optionFrom(name: string, property: SchemaProperty, isRequired: boolean): OptionDefinition {
  const given = property['x-prompt'];
  const prompt = typeof given === 'string' ? { message: given } : given;
  const offered = prompt?.items?.map((item) => (typeof item === 'object' ? item : { value: item }));
  const [type = 'string'] = [property.type ?? []].flat();
  const values = property.enum ?? offered?.map(({ value }) => value);
  const hasChoices = ['string', 'array'].includes(type);
  const isText = type === 'string' && !values;
  return {
    type,
    choices: hasChoices ? values?.map(String) : undefined,
    labels: values?.map(
      (value) => offered?.find((item) => item.value === value)?.label ?? String(value),
    ),
    default: property.default,
    // The run itself supplies the project's name.
    required: isRequired && property.$default?.$source !== 'projectName',
    description: property.description,
    question: prompt?.message,
    secret: isText && (prompt?.type === 'password' || namesServerSecret(name)),
    isFreeText: isText && !property.pattern && !property.format,
  };
}

/** A package may hand its schematics to one of its dependencies, by a path that names it. */
async function inDependency(
  { manifest }: PackageContents,
  specifier: string,
  registry: Registry,
): Promise<OwnSchematic | undefined> {
  const [name, range] =
    Object.entries({ ...manifest.peerDependencies, ...manifest.dependencies }).find(([other]) =>
      `${specifier}/`.startsWith(`${other}/`),
    ) ?? [];
  if (name === undefined) return undefined;
  const contents = await registry.contents(`${name}@${range}`);
  const path = specifier.slice(name.length + 1) || contents.manifest.schematics;
  return path === undefined ? undefined : inCollection(contents, path);
}

function collectionAt(contents: PackageContents, path: string): Collection | undefined {
  return shippedJson(contents, path) ?? shippedJson(contents, `${path}.json`);
}

function inCollection(contents: PackageContents, path: string): OwnSchematic | undefined {
  const [, schematic] =
    Object.entries(collectionAt(contents, path)?.schematics ?? {}).find(
      ([name, { aliases }]) => name === 'ng-add' || aliases?.includes('ng-add'),
    ) ?? [];
  if (!schematic) return undefined;

  const schemaPath = posix.join(posix.dirname(path), schematic.schema ?? '');
  const { properties, required = [] } = shippedJson<Schema>(contents, schemaPath) ?? {};
  if (!properties) return { options: undefined };
  const settable = Object.entries(properties).filter(([name]) => name !== 'project');
  return {
    options: Object.fromEntries(
      settable.map(([name, property]) => [
        name,
        optionFrom(name, property, required.includes(name)),
      ]),
    ),
  };
}

/** The package's `ng-add`, where the collection that it declares is really shipped. */
export async function findOwnSchematic(
  contents: PackageContents,
  registry: Registry,
): Promise<OwnSchematic | undefined> {
  const path = contents.manifest.schematics;
  if (typeof path !== 'string') return undefined;
  const collection = collectionAt(contents, path);
  if (!collection) return inDependency(contents, path, registry);

  let found = inCollection(contents, path);
  for (const parent of [collection.extends ?? []].flat()) {
    found ??= parent.startsWith('.')
      ? inCollection(contents, posix.join(posix.dirname(path), parent))
      : await inDependency(contents, parent, registry);
  }
  return found;
}
